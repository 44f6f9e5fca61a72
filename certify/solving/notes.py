"""Tells the user which engines ran, and what got in their way."""

from certify.portfolio.coordinator import Coordinator
from certify.portfolio.memory import UNMEASURABLE
from certify.portfolio.messages import OUT_OF_MEMORY
from certify.portfolio.stopping import MEMORY_LIMIT
from certify.solving.options import Options


def engine_notes(options: Options, coordinator: Coordinator) -> list[str]:
    """Says which engines ran, whose proof was kept, and which dropped out.

    An engine that only ran ahead of the schedule on a spare CPU had no effect on the result, so it
    is not mentioned.
    """
    bounds = coordinator.standing.bounds
    best = bounds.best_proof()
    slots = [slot for slot in coordinator.slots if slot in bounds.reports or slot.setback]
    notes = []
    if best is not None and options.required_engine() == "auto":
        names, kept = dict.fromkeys(slot.entrant.name for slot in slots), best.entrant
        how = f"ran {', '.join(names)} and kept" if len(names) > 1 else "chose"
        notes.append(f"auto {how} {kept.name}: {kept.reason}")
    for slot in slots:
        notes += bounds.reports[slot].notes if slot in bounds.reports else ()
        notes += [f"{slot.entrant.name} dropped out: {slot.setback}"] if slot.setback else []
    if best is not None and options.divides and not best.entrant.divided:
        notes.append(f"{best.entrant.name} does not divide among workers, so it ran as one job")
    return list(dict.fromkeys(notes))


def stop_note(coordinator: Coordinator) -> str:
    short = any(slot.setback == OUT_OF_MEMORY for slot in coordinator.slots)
    reason = MEMORY_LIMIT if short else "no engine could prove more"
    return f"stopped early: {coordinator.stopper.reason or reason}"


def run_warnings(options: Options, coordinator: Coordinator) -> list[str]:
    """Warns of options that did not have the effect that the user would expect."""
    warnings = [UNMEASURABLE] if coordinator.stopper.memory.is_blind else []
    reports = coordinator.standing.arrived.reports.values()
    reached = any("workers" in report.statistics for report in reports)
    if options.scheduler is not None and not (reached or coordinator.failure):
        where = f" at {options.scheduler}" if isinstance(options.scheduler, str) else ""
        warnings.append(
            f"the scheduler{where} had not been reached when the run ended,"
            " so all the work was done on this machine"
        )
    return warnings
