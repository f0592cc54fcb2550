"""The studies. Each says what varies and what is measured, and one runner does the rest."""

from cohaul.studies import algorithms, fleet, history, service, stability, survival, sweep, volume

STUDIES = {
    study.name: study
    for study in (
        algorithms.ALGORITHMS,
        fleet.FLEET,
        volume.VOLUME,
        fleet.VARIABILITY,
        service.SERVICE,
        stability.STABILITY,
        sweep.SWEEP,
        history.HISTORY,
        survival.SURVIVAL,
    )
}
