//! The border with host code: turns Cranelift's IR into memory that can be run, and runs it.
//!
//! The memory is written first and made executable afterwards, so it is never both.
#![allow(unsafe_code, reason = "calling generated code cannot be checked")]

use std::mem::ManuallyDrop;

use cranelift_codegen::ir::{AbiParam, Function, types};
use cranelift_codegen::isa::{OwnedTargetIsa, TargetFrontendConfig};
use cranelift_codegen::settings::{self, Configurable};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::Module;

use super::frame::Frame;
use crate::cpu::memory::{Memory, SCRATCH_BYTES};

/// Takes the memory's cells and the number of an entry, and gives the number of an exit.
type Entry = unsafe extern "C" fn(*mut u8, u32) -> u32;

pub(super) struct Compiler {
    isa: OwnedTargetIsa,
}

impl Compiler {
    /// `None` on a host for which there is no translation.
    pub(super) fn new() -> Option<Compiler> {
        let mut flags = settings::builder();
        flags.set("opt_level", "speed").ok()?;
        flags.set("unwind_info", "false").ok()?;
        flags.set("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }).ok()?;
        if cfg!(windows) {
            // Its stack grows only a page at a time.
            flags.set("enable_probestack", "true").ok()?;
            flags.set("probestack_strategy", "inline").ok()?;
        }
        let isa = cranelift_native::builder().ok()?.finish(settings::Flags::new(flags)).ok()?;
        cfg!(all(target_endian = "little", target_pointer_width = "64")).then_some(Compiler { isa })
    }

    /// `build` fills in a function of the type [`Entry`]. `None` if the host refuses to run new code.
    pub(super) fn compile<T>(&self, build: impl FnOnce(&mut Function, TargetFrontendConfig) -> T) -> Option<(Code, T)> {
        let mut module =
            JITModule::new(JITBuilder::with_isa(self.isa.clone(), cranelift_module::default_libcall_names()));
        let mut context = module.make_context();
        context.func.signature.params = [types::I64, types::I32].map(AbiParam::new).into();
        context.func.signature.returns = vec![AbiParam::new(types::I32)];
        let built = build(&mut context.func, self.isa.frontend_config());

        let id = module.declare_anonymous_function(&context.func.signature).ok()?;
        let defined = module.define_function(id, &mut context);
        debug_assert!(defined.is_ok(), "{defined:?}");
        defined.ok()?;
        module.finalize_definitions().ok()?;
        // SAFETY: the function was given that signature, in the host's calling convention.
        let entry = unsafe { std::mem::transmute::<*const u8, Entry>(module.get_finalized_function(id)) };
        let size = context.compiled_code()?.code_buffer().len();
        Some((Code { module: ManuallyDrop::new(module), entry, size }, built))
    }
}

pub(super) struct Code {
    module: ManuallyDrop<JITModule>,
    entry: Entry,
    pub(super) size: usize,
}

impl Code {
    /// `memory` must be that for which the code was made, and the buffers that its frame names must still be lent.
    pub(super) fn run(&self, memory: &mut Memory, entry: u32) -> u32 {
        // SAFETY: only `Region::run` calls this, straight after it has filled in the frame. The code checks every
        // computed address against the size of guest memory, of a lent buffer or of a table before it uses it.
        unsafe { (self.entry)(memory.cells().as_mut_ptr(), entry) }
    }
}

impl Drop for Code {
    fn drop(&mut self) {
        // SAFETY: the code is not running, and the only pointer to it goes with this value.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}

/// Where the frame lies among the memory's cells.
pub(super) fn frame_offset(memory: &[u8]) -> usize {
    let scratch = memory.as_ptr_range().end.addr();
    memory.len() + (scratch.next_multiple_of(align_of::<Frame>()) - scratch)
}

/// The guest's bytes, and the frame in the scratch space after them.
#[inline]
pub(super) fn with_frame(memory: &mut Memory) -> (&mut [u8], &mut Frame) {
    const _: () = assert!(size_of::<Frame>() + align_of::<Frame>() <= SCRATCH_BYTES);
    let (size, offset) = (memory.bytes().len(), frame_offset(memory.bytes()));
    let (bytes, rest) = memory.cells().split_at_mut(offset);
    // SAFETY: the bytes are aligned, there are enough of them, and any bits make a frame, which holds only numbers.
    let frame = unsafe { &mut *rest[..size_of::<Frame>()].as_mut_ptr().cast::<Frame>() };
    (&mut bytes[..size], frame)
}
