"""The ids of proposed sites, each of which names the customer at whose place it is."""

from collections.abc import Iterable

from hyflex_lrp._model.instance import Instance

PROPOSED = "proposed-"


def missing_proposals(depots: Iterable[str], instance: Instance) -> str:
    """Say how to get those of a plan's depots that are proposals which the instance lacks."""
    ids, customers = {*instance.depots}, {*instance.customers}
    hosts = {name: name.removeprefix(PROPOSED) for name in depots if name.startswith(PROPOSED)}
    hosts = {name: host for name, host in hosts.items() if host in customers}
    if hosts.keys() <= ids:
        return ""
    return (
        "the plan has proposed sites that this network lacks. Set new_sites_at to "
        f"{','.join(hosts.values())}, and new_site_cost and new_site_capacity as in its search."
    )
