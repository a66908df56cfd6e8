"""``lumpkit.translate``."""

import os
from collections.abc import Iterable
from typing import Unpack

from crn.conversion import in_form
from crn.language.emitter import script_target, script_text
from crn.reactions import reaction_count
from idol.model import Form
from idol.support.errors import InputError
from idol.support.output import write_files
from idol.support.reporting import report
from idol.support.source import PathLike
from lumpkit.inputs.loading import (
    Input,
    ModelOptions,
    as_model,
    load_for_model,
    system_options,
)
from lumpkit.jobs.translation import _as_network, refuse_for_networks
from lumpkit.results.result import with_notes
from lumpkit.results.translation import Translation
from translators.model_files import ERODE, format_of, model_bytes, output_form
from translators.networks.writer import is_network_path


@with_notes
def translate(
    source: Input,
    output: PathLike | None = None,
    *,
    system: str | None = None,
    form: Form | None = None,
    erode_script: PathLike | None = None,
    dialect: str = "current",
    **options: Unpack[ModelOptions],
) -> Translation:
    """Turn a network into a model, or a model into its other form.

    A multiplex with the symmetric adjacency tensor A becomes::

        x_i' = sum_jl A_ijl x_j t_l        t_l' = sum_ij A_ijl x_i x_j

    or the mass-action reactions that have these ODEs. One layer becomes x' = Ax.

    Parameters
    ----------
    source : path, Network or Model
    output : path
        Ends in ``.ode``, ``.crn``, ``._ode``, ``.idol``, ``.xml`` or ``.sbml`` (SBML), ``.net``
        (BioNetGen) or ``.m`` (MATLAB); or, to write the network itself, in ``.edges``, ``.txt``, ``.csv``,
        ``.tsv`` or ``.graphml``.
    system : {"multiplex", "linear", "supra"}
        By default linear for one layer, and multiplex for several.
    form : {"odes", "reactions"}
        By default reactions for ``.crn`` and ``._ode``, ODEs for ``.idol``, and else the model's own.
    erode_script : path
        Also write an ``.ode`` script with which ERODE loads and reduces the output.
    dialect : {"current", "legacy"}
        ``legacy`` writes reactions in ERODE's old ``begin CRN`` syntax.
    **options
        As for `read`. For ``supra``, also those of `supra_adjacency`. With ``role="receiver"``, the linear
        systems take the transposed matrix.

    Raises
    ------
    InputError, OutputError
        No file is written then.

    Examples
    --------
    >>> translate("models/example5.edges", form="reactions").reactions
    12

    References
    ----------
    Petrov and Tognazzi 2020, Definitions 7 and 11.
    """
    if output is not None and is_network_path(output):
        refuse_for_networks(
            system=system,
            form=form,
            erode_script=erode_script,
            dialect=dialect != "current",
            **system_options(options),
        )
        return _as_network(load_for_model(source, options, [output]), output)
    form = output_form(output, form, dialect)
    if erode_script is not None and (output is None or format_of(output) != ERODE):
        raise InputError("an ERODE script needs an ERODE file to load")
    target = script_target(erode_script, output) if erode_script is not None and output is not None else ""
    subject = load_for_model(source, options, [output, erode_script])
    report("stage", "translating")
    model = as_model(subject, system, options)
    terms = len(model.lifted.system) if model.lifted.is_polynomial else None
    model = in_form(model, form)
    contents: dict[str, Iterable[bytes]] = {}
    if output is not None:
        report("stage", f"writing {os.fspath(output)}")
        contents[os.fspath(output)] = model_bytes(model, output, dialect)
    if erode_script is not None:
        contents[os.fspath(erode_script)] = [script_text(model, target)]
    write_files(contents)
    return Translation(
        form=model.form,
        variables=len(model.variables),
        terms=terms,
        reactions=reaction_count(model),
        files=tuple(contents),
        _subject=model,
    )
