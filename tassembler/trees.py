"""The parse trees that the visitors meet, for the type checker: a run imports only one parser."""

from tassembler.generated.AtomcParser import AtomcParser as Atomc
from tassembler.generated.MvdParser import MvdParser as Mvd
from tassembler.generated.ParisParser import ParisParser as Paris
from tassembler.generated.TasmParser import TasmParser as Tasm

LabelsContext = Tasm.LabelsContext
LabelContext = Tasm.LabelContext | Paris.LabelContext | Mvd.LabelContext | Atomc.LabelContext
CommentContext = (
    Tasm.CommentContext | Paris.CommentContext | Mvd.CommentContext | Atomc.CommentContext
)
InstructionContext = (
    Tasm.InstructionContext
    | Paris.InstructionContext
    | Mvd.InstructionContext
    | Atomc.InstructionContext
)
