//! Turns a plan into Cranelift's IR. This file has the function's way in and its ways out.
//!
//! The registers are Cranelift's variables. So are CC and the last jump, which costs little: Cranelift works a value
//! out only where it is used, and that is mostly on a way out.

mod control;
mod devices;
mod dispatch;
mod floats;
mod memory;
mod words;

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{Block, BlockArg, Function, InstBuilder, JumpTableData, MemFlagsData, Type, Value};
use cranelift_codegen::isa::TargetFrontendConfig;
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext, Variable};
use sicemu_isa::{Address, Register, Word};

use super::code::frame_offset;
use super::frame::{self, Frame, MAX_VARIABLES};
use super::plan::{Node, NodeId, Plan};
use crate::cpu::status::Condition;
use crate::cpu::{GENERAL_REGISTERS, Jump};

/// Every address is checked before it is used.
const CHECKED: MemFlagsData = MemFlagsData::new().with_notrap();
/// The frame is aligned too.
const IN_FRAME: MemFlagsData = MemFlagsData::trusted();

/// Why the code has returned.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Departure {
    /// The next instruction is outside the region.
    Onward,
    OutOfTime,
    /// The next instruction is not as ordinary as the code assumes.
    Baffled,
}

#[derive(Clone, Copy)]
pub(super) struct Exit {
    pub(super) pc: Address,
    /// What is to be added to the budget.
    pub(super) prepaid: i64,
    pub(super) departure: Departure,
}

/// What the numbers that the code leaves behind stand for, and the tables that it reads.
#[derive(Default)]
pub(super) struct Translation {
    pub(super) exits: Vec<Exit>,
    jumps: Vec<Jump>,
    /// In order.
    landings: Vec<Address>,
    pub(super) tables: Vec<u16>,
}

/// What is known of CC.
#[derive(Clone, Copy)]
enum Comparison {
    OnlyItsSign,
    Known(Condition),
    Words(Value, Value),
    Floats(Value, Value),
}

/// What is known on the way from a merge, for as long as there is no other way.
#[derive(Clone, Copy)]
struct Path {
    /// The true budget is the variable plus this, so a straight run of instructions is charged only once.
    prepaid: i64,
    comparison: Comparison,
    /// What B has been found to hold.
    base: Option<Word>,
    variables: [Option<Value>; MAX_VARIABLES],
    /// Whether a TD has found its device ready since the last transfer.
    has_polled: bool,
    is_cold: bool,
}

/// A field of the frame that the code keeps in a host register.
#[derive(Clone, Copy)]
struct Held {
    variable: Variable,
    offset: usize,
}

struct Translator<'a> {
    builder: FunctionBuilder<'a>,
    plan: &'a Plan<'a>,
    node: &'a Node<'a>,
    path: Path,
    /// The host's address of guest address 0.
    cells: Value,
    general: [Held; GENERAL_REGISTERS],
    f: Held,
    sign: Held,
    last_jump: Held,
    budget: Held,
    /// Those that have been given a value, which the frame must get back.
    changed: Vec<Held>,
    /// For each merge that has been reached.
    merges: Vec<Option<Block>>,
    /// Code that has yet to be translated.
    pending: Vec<(Block, NodeId, Path)>,
    /// Takes the number of an exit, and returns.
    epilogue: Block,
    /// The way out before the present instruction, once it has one.
    side_exit: Option<Block>,
    /// Whether the instruction may yet be undone, so that it must not write to the frame.
    is_tentative: bool,
    /// Where in the tables the devices' numbers are.
    device_table: Option<usize>,
    switch: Option<dispatch::Switch>,
    output: Translation,
}

/// The plan must have an instruction.
pub(super) fn translate(plan: &Plan, function: &mut Function, target: TargetFrontendConfig) -> Translation {
    let mut context = FunctionBuilderContext::new();
    let mut builder = FunctionBuilder::new(function, &mut context);
    let (prologue, epilogue) = (builder.create_block(), builder.create_block());
    builder.append_block_params_for_function_params(prologue);
    builder.append_block_param(epilogue, I32);
    builder.set_cold_block(epilogue);
    builder.switch_to_block(prologue);
    builder.seal_block(prologue);
    let (cells, entry) = (builder.block_params(prologue)[0], builder.block_params(prologue)[1]);

    let mut hold = |kind: Type, offset: usize| {
        let offset = frame_offset(plan.memory) + offset;
        let (variable, value) = (builder.declare_var(kind), builder.ins().load(kind, IN_FRAME, cells, offset as i32));
        builder.def_var(variable, value);
        Held { variable, offset }
    };
    let mut translator = Translator {
        general: std::array::from_fn(|index| hold(I32, offset_of!(Frame, general) + index * size_of::<u32>())),
        f: hold(F64, offset_of!(Frame, f)),
        sign: hold(I32, offset_of!(Frame, comparison)),
        last_jump: hold(I32, offset_of!(Frame, last_jump)),
        budget: hold(I64, offset_of!(Frame, budget)),
        builder,
        plan,
        node: &plan.nodes[0],
        path: Path::from_merge(&plan.nodes[0]),
        cells,
        changed: Vec::new(),
        merges: vec![None; plan.nodes.len()],
        pending: Vec::new(),
        epilogue,
        side_exit: None,
        is_tentative: false,
        device_table: None,
        switch: None,
        output: Translation {
            landings: plan.landings().map(|id| plan.nodes[id].placed.pc).collect(),
            ..Translation::default()
        },
    };
    let entries: Vec<_> = plan.entries().map(|id| translator.merge(id)).collect();
    translator.jump_by_index(entry, &entries);
    while let Some((block, id, path)) = translator.pending.pop() {
        translator.builder.switch_to_block(block);
        translator.path = path;
        translator.run_from(id);
    }
    translator.translate_switch();
    translator.finish(target)
}

impl Path {
    fn from_merge(node: &Node) -> Path {
        let (prepaid, variables) = (frame::time(node.need), [None; MAX_VARIABLES]);
        Path { prepaid, comparison: Comparison::OnlyItsSign, base: None, variables, has_polled: false, is_cold: false }
    }
}

impl<'a> Translator<'a> {
    fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    fn get(&mut self, held: Held) -> Value {
        self.builder.use_var(held.variable)
    }

    fn set(&mut self, held: Held, value: Value) {
        if !self.changed.iter().any(|other| other.variable == held.variable) {
            self.changed.push(held);
        }
        self.builder.def_var(held.variable, value);
    }

    /// F is read as FIX converts it, which may give up.
    fn register(&mut self, register: Register) -> Value {
        match register {
            Register::F => self.word_of_f(),
            Register::PC => self.word(self.node.placed.next()),
            Register::SW => self.status_word(),
            _ => self.get(self.general[register as usize]),
        }
    }

    /// Any but PC and SW. F is written as FLOAT converts.
    fn set_register(&mut self, register: Register, word: Value) {
        self.path.base.take_if(|_| register == Register::B);
        match register {
            Register::F => {
                let float = self.float_of_word(word);
                self.set(self.f, float);
            }
            _ => self.set(self.general[register as usize], word),
        }
    }

    fn bits(&mut self, bits: u32) -> Value {
        self.ins().iconst(I32, i64::from(bits))
    }

    fn word(&mut self, word: impl Into<Word>) -> Value {
        self.bits(frame::host_word(word.into()))
    }

    /// The offset from [`Translator::cells`] of a field of the frame.
    fn in_frame(&self, offset: usize) -> i32 {
        (frame_offset(self.plan.memory) + offset) as i32
    }

    fn load_from_frame(&mut self, kind: Type, offset: usize) -> Value {
        let (cells, offset) = (self.cells, self.in_frame(offset));
        self.ins().load(kind, IN_FRAME, cells, offset)
    }

    /// The number at `index` of the table that starts at `start`.
    fn look_up(&mut self, start: usize, index: Value) -> Value {
        let (tables, index) = (self.load_from_frame(I64, offset_of!(Frame, tables)), self.ins().uextend(I64, index));
        let distance = self.ins().imul_imm_u(index, size_of::<u16>() as i64);
        let place = self.ins().iadd(tables, distance);
        self.ins().uload16(I32, CHECKED, place, (start * size_of::<u16>()) as i32)
    }

    fn new_block(&mut self, is_cold: bool) -> Block {
        let block = self.builder.create_block();
        if is_cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// For a block that can be reached only by the jump that has just been made.
    fn go_on_in(&mut self, block: Block) {
        self.builder.seal_block(block);
        self.builder.switch_to_block(block);
    }

    /// There must be a block at `index`.
    fn jump_by_index(&mut self, index: Value, blocks: &[Block]) {
        let mut calls: Vec<_> = blocks.iter().map(|&block| self.builder.func.dfg.block_call(block, &[])).collect();
        let Some(last) = calls.pop() else { return };
        let table = JumpTableData::new(last, &calls);
        let table = self.builder.create_jump_table(table);
        self.ins().br_table(index, table);
    }

    /// Ends the block by returning, with the program counter at `pc`.
    fn leave(&mut self, pc: Address, departure: Departure) {
        let (number, epilogue) = (self.bits(self.output.exits.len() as u32), self.epilogue);
        self.output.exits.push(Exit { pc, prepaid: self.path.prepaid, departure });
        self.ins().jump(epilogue, &[BlockArg::Value(number)]);
    }

    fn leave_if(&mut self, condition: Value, pc: Address, departure: Departure) -> Block {
        let (exit, rest) = (self.new_block(true), self.new_block(self.path.is_cold));
        // Cranelift lays out the second block first.
        self.ins().brif(condition, exit, &[], rest, &[]);
        self.builder.switch_to_block(exit);
        self.leave(pc, departure);
        self.go_on_in(rest);
        exit
    }

    /// Leaves the present instruction, which must have changed nothing yet, to the interpreter.
    fn give_up_if(&mut self, condition: Value) {
        match self.side_exit {
            Some(exit) => {
                let rest = self.new_block(self.path.is_cold);
                self.ins().brif(condition, exit, &[], rest, &[]);
                self.go_on_in(rest);
            }
            None => self.side_exit = Some(self.leave_if(condition, self.node.placed.pc, Departure::Baffled)),
        }
    }

    fn give_up_unless(&mut self, value: Value, test: IntCC, other: i64) {
        use cranelift_codegen::ir::condcodes::CondCode;
        let fails = self.ins().icmp_imm_s(test.complement(), value, other);
        self.give_up_if(fails);
    }

    fn finish(mut self, target: TargetFrontendConfig) -> Translation {
        self.builder.switch_to_block(self.epilogue);
        self.builder.seal_all_blocks();
        for held in std::mem::take(&mut self.changed) {
            let (value, cells) = (self.get(held), self.cells);
            self.ins().store(IN_FRAME, value, cells, held.offset as i32);
        }
        let number = self.builder.block_params(self.epilogue)[0];
        self.ins().return_(&[number]);
        self.builder.finalize(target);
        self.output
    }
}
