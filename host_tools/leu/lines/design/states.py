"""The states of the signals that an LEU must tell apart: those for which any of its groups sends something else."""

from collections.abc import Iterator, Sequence

from leu.lines.design.aspects import Case, route_words
from leu.lines.design.messages import Chain, Message, Messages
from leu.lines.model import Signal

Sent = tuple[Message, ...]
"""What each output sends."""


class States:
    """A tree of chains. One that has longer ones below it stands for the next signal at stop, or unknown."""

    def __init__(self, signal: Signal, outputs: Sequence[Messages], depth: int) -> None:
        self.signal = signal
        chains = dict.fromkeys(chain for output in outputs for chain in output.by_chain if len(chain) <= depth)
        self.sent: dict[Chain, Sent] = {chain: tuple(output.sent(chain) for output in outputs) for chain in chains}
        self.below: dict[Chain, list[Chain]] = {chain: [] for chain in chains}
        for chain in chains:
            if chain:
                self.below[chain[:-1]].append(chain)
        for chain in sorted(chains, key=len, reverse=True):
            if all(not self.below[each] and self.sent[each] == self.sent[chain] for each in self.below[chain]):
                self.below[chain] = []

    def known(self, chain: Chain) -> Chain:
        """As much of a chain as matters."""
        length = 0
        while length < len(chain) and self.below[chain[:length]]:
            length += 1
        return chain[:length]

    def cases(self, chain: Chain = ()) -> Iterator[tuple[Case, Sent]]:
        """Yields the states that start with a chain. Exactly one of them holds whenever that does."""
        yield Case(chain, bool(self.below[chain])), self.sent[chain]
        for longer in self.below[chain]:
            yield from self.cases(longer)

    def possible(self, case: Case) -> set[Sent]:
        chain = self.known(case.chain)
        if case.then_stop or len(chain) < len(case.chain):
            return {self.sent[chain]}
        return {sent for _, sent in self.cases(chain)}

    def beyond(self, chain: Chain) -> dict[Sent, list[Case]]:
        """The cases, counted from the end of a chain, for each thing sent that the chain alone does not allow."""
        found: dict[Sent, list[Case]] = {}
        for case, sent in self.cases(chain):
            if sent != self.sent[chain]:
                found.setdefault(sent, []).append(Case(case.chain[len(chain) :], case.then_stop))
        return found


def chain_words(chain: Chain) -> str:
    """How far the road is clear, and by which turnouts."""
    taken = [name for route in chain for name in route.taking]
    last = chain[-1]
    end = last.next.id if last.next else f"the end of {last.path.legs[-1].track}"
    return f"Clear to {end}{' over ' + ' and '.join(taken) if taken else ''}"[:180]


def case_words(case: Case, first: Signal) -> str:
    states = [f"{route.signal.id} cleared {route_words(route)}".strip() for route in case.chain]
    last = case.chain[-1].next if case.chain else first
    return ", ".join(states + [f"{last.id} at stop"] * case.then_stop if last else states)
