"""The public function ``translate``."""

from typing import Unpack

from crn.language.emitter import script_target
from crn.reactions import reaction_count
from idol.model import Form
from idol.support.errors import InputError
from idol.support.source import PathLike
from lumpkit.inputs.loading import Input, ModelOptions, load_for_model, system_options
from lumpkit.jobs.translation import ErodeScript, refuse_for_networks, translated, write_model, write_network
from lumpkit.results.result import with_notes
from lumpkit.results.translation import Translation
from translators.model_files import ERODE, format_of, output_form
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
        return write_network(load_for_model(source, options, [output]), output)

    form = output_form(output, form, dialect)
    script = None
    if erode_script is not None:
        if output is None or format_of(output) != ERODE:
            raise InputError("an ERODE script needs an ERODE file to load")
        script = ErodeScript(erode_script, script_target(erode_script, output))
    subject = load_for_model(source, options, [output, erode_script])
    model, terms = translated(subject, system, options, form)
    files = write_model(model, output, dialect, script)
    return Translation(
        form=model.form,
        variables=len(model.variables),
        terms=terms,
        reactions=reaction_count(model),
        files=files,
        _subject=model,
    )
