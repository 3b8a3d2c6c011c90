import ctypes
import platform
import sys

import pytest
from llvmlite import binding

from seisdeck.engine.methods._object_file import load_function

pytestmark = pytest.mark.skipif(
    (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="elsewhere the kernels are numba's own"
)

# A constant in a table, plus what the C library makes of a string.
SOUND = """
@table = private constant [3 x i64] [i64 10, i64 20, i64 30]
@digits = private constant [4 x i8] c"400\\00"
declare i64 @atol(i8*)
define i64 @entry(i64 %at) {
  %place = getelementptr [3 x i64], [3 x i64]* @table, i64 0, i64 %at
  %value = load i64, i64* %place
  %more = call i64 @atol(i8* getelementptr ([4 x i8], [4 x i8]* @digits, i64 0, i64 1))
  %rest = call i64 @atol(i8* getelementptr ([4 x i8], [4 x i8]* @digits, i64 0, i64 0))
  %some = add i64 %value, %more
  %sum = add i64 %some, %rest
  ret i64 %sum
}
"""


def compiled(text, model="large"):
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    machine = binding.Target.from_default_triple().create_target_machine(reloc="static", codemodel=model)
    return machine.emit_object(binding.parse_assembly(text, binding.create_context()))


def test_code_reaches_its_constants_and_the_c_library():
    address, memory = load_function(compiled(SOUND), "entry")
    entry = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_int64)(address)
    assert [entry(at) for at in range(3)] == [410, 420, 430]
    assert not memory.closed


@pytest.mark.parametrize(
    ("text", "model", "cause"),
    [
        (SOUND, "small", "cannot link"),
        (SOUND.replace("atol", "in_no_library"), "large", "cannot link 'in_no_library'"),
        (SOUND.replace("@table = private constant", "@table = global"), "large", "variables"),
    ],
    ids=["short addresses", "unknown function", "variable"],
)
def test_what_cannot_be_linked_is_refused_and_never_run(text, model, cause):
    with pytest.raises(RuntimeError, match=cause):
        load_function(compiled(text, model), "entry")


def test_code_for_another_processor_is_refused():
    code = bytearray(compiled(SOUND))
    code[18] = 183  # AArch64
    with pytest.raises(RuntimeError, match="not an x86-64"):
        load_function(bytes(code), "entry")
