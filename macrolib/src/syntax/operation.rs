//! The words that can stand in the operation field, and what each expects after it.

use std::sync::LazyLock;

use sicemu_isa::{Access, Form, Opcode, Register};

use super::{Cursor, ShortNames, is_over};

macro_rules! directives {
    ($($variant:ident $name:literal $needs:ident,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Directive {
            $($variant,)*
        }

        const DIRECTIVES: &[(Directive, &str, Needs)] = &[$((Directive::$variant, $name, Needs::$needs),)*];
    };
}

directives! {
    Start    "START"    Operand,
    End      "END"      Perhaps,
    Byte     "BYTE"     Operand,
    Word     "WORD"     Operand,
    Flot     "FLOT"     Operand,
    Resb     "RESB"     Operand,
    Resw     "RESW"     Operand,
    Resf     "RESF"     Operand,
    Base     "BASE"     Operand,
    Nobase   "NOBASE"   Nothing,
    Equ      "EQU"      Operand,
    Org      "ORG"      Perhaps,
    Ltorg    "LTORG"    Nothing,
    Use      "USE"      Perhaps,
    Csect    "CSECT"    Nothing,
    Extdef   "EXTDEF"   Operand,
    Extref   "EXTREF"   Operand,
    Include  "INCLUDE"  Operand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Needs {
    /// Whatever follows is a comment.
    Nothing,
    Perhaps,
    Operand,
    Register,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operation {
    Instruction(Opcode),
    Directive(Directive),
    /// A line `* =C'EOF'`, pasted from a listing.
    PoolLine,
    Macro {
        has_parameters: bool,
        is_from_library: bool,
    },
}

impl Operation {
    /// The instruction or directive that `word` names, with or without a `+`.
    pub(crate) fn built_in(word: &str) -> Option<Operation> {
        let name = word.strip_prefix('+').map_or(word, str::trim_start);
        static BY_NAME: LazyLock<ShortNames<Operation>> = LazyLock::new(|| {
            let instructions = Opcode::ALL.map(Operation::Instruction);
            let directives = DIRECTIVES.iter().map(|&(directive, ..)| Operation::Directive(directive));
            ShortNames::new(Operation::built_in_names().zip(instructions.into_iter().chain(directives)))
        });
        BY_NAME.get(name)
    }

    pub(crate) fn built_in_names<'a>() -> impl Iterator<Item = &'a str> {
        Opcode::ALL
            .into_iter()
            .map(|opcode| -> &'a str { opcode.mnemonic() })
            .chain(DIRECTIVES.iter().map(|&(_, name, _)| name))
    }

    pub(crate) fn needs(self) -> Needs {
        match self {
            Operation::Instruction(opcode) => match opcode.form() {
                Form::Register | Form::Registers | Form::Shift => Needs::Register,
                Form::Number => Needs::Operand,
                _ if opcode.access() == Access::None => Needs::Nothing,
                _ => Needs::Operand,
            },
            Operation::Directive(directive) => DIRECTIVES[directive as usize].2,
            Operation::Macro { has_parameters: true, .. } => Needs::Perhaps,
            Operation::Macro { .. } | Operation::PoolLine => Needs::Nothing,
        }
    }

    /// Whether `rest` could follow it.
    pub(crate) fn accepts(self, rest: &str) -> bool {
        match self.needs() {
            Needs::Nothing | Needs::Perhaps => true,
            Needs::Operand => !is_over(rest),
            Needs::Register => Register::from_name(Cursor::new(rest).name()).is_some(),
        }
    }

    /// Such a name counts as an operation only where nothing else makes sense, since the user may not know of it.
    pub(crate) fn is_from_library(self) -> bool {
        matches!(self, Operation::Macro { is_from_library: true, .. })
    }
}
