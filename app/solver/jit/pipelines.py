"""Numba's compiler, cut down to the work that subroutines and kernels need."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.core import codegen, compiler, compiler_machinery, typed_passes, untyped_passes
from numba.core.registry import cpu_target
from numba.extending import models, register_model


def translate(
    function: Callable[..., Any], arguments: tuple[Any, ...], options: dict[str, Any]
) -> Any:
    """The result has the function's `signature`, and a `library` of code that is not optimised."""
    flags = cpu_target.options.parse_as_flags(_Flags(), options)
    flags.no_compile = True
    typing, target = cpu_target.typing_context, cpu_target.target_context
    library = _Fragment(target.codegen(), function.__name__)
    return compiler.compile_extra(
        typing, target, function, arguments, None, flags, {}, library, _ShortPipeline
    )


class _Flags(compiler.Flags):  # type: ignore[misc]
    """Numba compares flags at every call that it types, option by option through properties."""

    def __hash__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Flags) and self._values == other._values


class _Fragment(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Code that is only ever linked into a kernel, and optimised and emitted there."""

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def finalize(self) -> None:
        self._finalized = True

    @property
    def with_callees(self) -> list[Any]:
        """The linker takes only what is called by then, so callers come first."""
        return [self, *dict.fromkeys(self._linking_libraries)]


@compiler_machinery.register_pass(mutates_CFG=True, analysis_only=False)
class _InferTypes(typed_passes.NopythonTypeInference):  # type: ignore[misc]
    """Lets a function return a view. Kernels never allocate, so its array outlives it."""

    _name = "infer_types_with_views"

    def run_pass(self, state: Any) -> Any:
        target = state.targetctx
        state.targetctx = target.subtarget(enable_nrt=True)
        try:
            return super().run_pass(state)
        finally:
            state.targetctx = target


class _ShortPipeline(compiler.CompilerBase):  # type: ignore[misc]
    """Without the passes for closures, generators, exceptions and array expressions."""

    def define_pipelines(self) -> list[Any]:
        passes = compiler_machinery.PassManager("subroutine")
        for step in (
            untyped_passes.TranslateByteCode,
            untyped_passes.FixupArgs,
            untyped_passes.IRProcessing,
            untyped_passes.GenericRewrites,
            untyped_passes.ReconstructSSA,
            _InferTypes,
            typed_passes.PreLowerStripPhis,
            typed_passes.IRLegalization,
            typed_passes.NativeLowering,
            typed_passes.NoPythonBackend,
        ):
            passes.add_pass(step)
        passes.finalize()
        return [passes]


class KernelPipeline(compiler.Compiler):  # type: ignore[misc]
    def __init__(self, *arguments: Any) -> None:
        super().__init__(*arguments)
        self.state.library = _Kernel(self.state.targetctx.codegen(), "kernel")
        self.state.library.enable_object_caching()


class _Kernel(codegen.JITCodeLibrary):  # type: ignore[misc]
    def _optimize_final_module(self) -> None:
        """Once. Numba's first of two rounds is there to prune reference counts."""
        passes, builder = self._codegen._module_pass_manager()
        passes.run(self._final_module, builder)


@register_model(types.NamedTuple)
class _TupleOfViews(models.TupleModel):  # type: ignore[misc]
    """Lets a function return a named tuple that refers to records, which numba would refuse."""

    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind)
        if any(isinstance(member, types.Record) for member in kind):
            self.get_return_type = self.get_value_type
            self.as_return = self.from_return = lambda builder, value: value
