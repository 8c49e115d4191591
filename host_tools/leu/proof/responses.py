"""Whether an output's responses can be sent, are used, and protect a train."""

from collections.abc import Iterator

from leu.proof.aspects import check_aspects
from leu.proof.distances import check_distances
from leu.proof.findings import ERROR, WARNING, Finding
from leu.proof.orders import Orders, orders_of
from leu.proof.ranking import check_order
from leu.proof.raw_packets import check_raw_packets
from leu.responses import problems
from leu.sites.model import Output
from leu.train import Train, default_train


def check_responses(output: Output, where: str, train: Train | None = None, site_format: int = 1) -> Iterator[Finding]:
    """`where` names the file and the output."""
    train, orders = train or default_train(), orders_of(output)
    if orders.responses:
        yield from check_raw_packets(output, where)
        yield from check_order(output, orders, where, train, site_format)
        yield from check_distances(orders, where, train)
    else:
        for problem in problems(output):
            yield Finding(problem.rule, ERROR, f"{where}, {problem.key}: {problem.message}", {"key": problem.key})
    yield from _kinds(output, orders, where)
    if output.table.masks:
        yield from check_aspects(output, where)
        yield from _idle(output, where)


def _kinds(output: Output, orders: Orders, where: str) -> Iterator[Finding]:
    """Finds a response that sends an authority where it should not, or none where it should."""
    for sent in orders.proceeds:
        if output.group.level_1_at_m is not None and not sent.renews:
            message = (
                f'{where}, response "{sent.name}": takes a train into Level 1 without an authority, which trips it at '
                "the border. Remove `sends`, or accept the finding if a group in rear gives the authority."
            )
            yield Finding("level-without-authority", WARNING, message, {"response": sent.name})
        if sent.renews and not orders.linked:
            message = (
                f'{where}, response "{sent.name}": replaces the targets of every group in rear, and since this group '
                'is unlinked, no check can tell which. Write `sends = "nothing"`, or repeat them and accept this.'
            )
            yield Finding("unlinked-authority", WARNING, message, {"response": sent.name})


def _idle(output: Output, where: str) -> Iterator[Finding]:
    used = {mask.response for mask in output.table.masks}
    for rank, response in enumerate(output.responses):
        if response.post_turnout and not response.targets:
            message = (
                f'{where}, response "{response.name}": has a post-turnout speed and no target, so nothing slows a '
                "train for the turnout. Add its targets."
            )
            yield Finding("missing-target", WARNING, message, {"response": response.name})
        if response.name not in used:
            remedy = "Remove it, or add its mask." if rank else "It is sent only when no mask matches. Add its mask."
            message = f'{where}, response "{response.name}": is unused in {output.table.path.name}. {remedy}'
            yield Finding("unused-response", WARNING, message, {"response": response.name})
