"""Small SBML files from a few lines each."""

import libsbml

from translators.sbml.library import with_attributes


def sbml(*lines):
    """From lines such as ``compartment c 2``, ``species A c 1``, ``amount H c 3``, ``parameter k 1``,
    ``reaction J A B k*A`` (``-`` is no species), ``rule y A/2``, ``rate k -k``, ``start A 2*k``,
    and ``event e time>1 A=2 k=A``. A word such as ``Name:text`` sets an attribute.
    """
    document = libsbml.SBMLDocument(3, 2)
    model = with_attributes(document.createModel(), Id="m")
    for line in lines:
        kind, name, *words = (word for word in line.split() if ":" not in word)
        element = _KINDS[kind](model, name, *words)
        for key, value in (word.split(":") for word in line.split() if ":" in word):
            with_attributes(element, **{key: {"true": True, "false": False}.get(value, value)})
    return libsbml.writeSBMLToString(document)


def _formula(model, element, text, **attributes):
    for name in attributes.get("Variable", "").split():
        model.getElementBySId(name).setConstant(False)
    return with_attributes(element, Math=libsbml.parseL3Formula(text), **attributes)


def _species(model, name, compartment, **attributes):
    flags = {"BoundaryCondition": False, "Constant": False}
    return with_attributes(model.createSpecies(), Id=name, Compartment=compartment, **flags, **attributes)


def _reaction(model, name, reactant, product, law):
    reaction = with_attributes(model.createReaction(), Id=name, Reversible=False)
    for create, species in ((reaction.createReactant, reactant), (reaction.createProduct, product)):
        if species != "-":
            with_attributes(create(), Species=species, Stoichiometry=1, Constant=True)
    _formula(model, reaction.createKineticLaw(), law)
    return reaction


def _event(model, name, trigger, *assignments):
    event = with_attributes(model.createEvent(), Id=name, UseValuesFromTriggerTime=True)
    _formula(model, event.createTrigger(), trigger, InitialValue=True, Persistent=True)
    for target, value in (each.split("=") for each in assignments):
        if target == "delay":
            _formula(model, event.createDelay(), value)
        else:
            _formula(model, event.createEventAssignment(), value, Variable=target)
    return event


_KINDS = {
    "compartment": lambda model, name, size: with_attributes(
        model.createCompartment(), Id=name, Size=float(size), Constant=True, SpatialDimensions=3
    ),
    "species": lambda model, name, compartment, value: _species(
        model, name, compartment, InitialConcentration=float(value), HasOnlySubstanceUnits=False
    ),
    "amount": lambda model, name, compartment, value: _species(
        model, name, compartment, InitialAmount=float(value), HasOnlySubstanceUnits=True
    ),
    "parameter": lambda model, name, value: with_attributes(
        model.createParameter(), Id=name, Value=float(value), Constant=True
    ),
    "reaction": _reaction,
    "event": _event,
    "rule": lambda model, name, text: _formula(model, model.createAssignmentRule(), text, Variable=name),
    "rate": lambda model, name, text: _formula(model, model.createRateRule(), text, Variable=name),
    "start": lambda model, name, text: _formula(model, model.createInitialAssignment(), text, Symbol=name),
}
