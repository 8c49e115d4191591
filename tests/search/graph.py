"""Every state that a signal and the scan can reach together, and the steps between them."""

import numpy as np

from tests.search.machine import CHOICES


def _spread(starts, counts):
    """For runs of `counts` places from `starts`: which run each place is in, and the places."""
    runs = np.repeat(np.arange(len(counts)), counts)
    return runs, np.arange(len(runs)) + np.repeat(starts - (np.cumsum(counts) - counts), counts)


class Product:
    """A node is a state of the machine and one of the signal, in one number."""

    def __init__(self, machine, signal):
        self.machine, self.signal, self.width = machine, signal, len(signal.states)
        self._levels = sorted(set(signal.levels))
        self._level_of = np.array([self._levels.index(levels) for levels in signal.levels])
        self._counts = np.array([len(moves) for moves in signal.moves])
        self._starts = np.cumsum(self._counts) - self._counts
        self._targets, self._kinds = np.array([move for moves in signal.moves for move in moves]).T
        self._choices = CHOICES if machine.linked else 1
        self._steps = np.full((1024, len(self._levels) * self._choices), -1, np.int32)

    def power_up(self):
        starts = np.array(self.signal.starts)
        return np.unique(self._scan(np.zeros_like(starts), starts)[1])

    def successors(self, nodes, kinds):
        """Returns, for each step of one of those kinds: the index of its node, the next node, and its kind."""
        states, shown = np.divmod(nodes, self.width)
        index, moves = _spread(self._starts[shown], self._counts[shown])
        wanted = np.isin(self._kinds[moves], kinds)
        index, moves = index[wanted], moves[wanted]
        which, following = self._scan(states[index], self._targets[moves])
        return index[which], following, self._kinds[moves][which]

    def _scan(self, states, shown):
        which, choice = np.arange(len(states)), 0
        if self.machine.linked:
            which, choice = np.nonzero(self.machine.choices(states)[:, None] >> np.arange(CHOICES) & 1)
        width = self._steps.shape[1]
        places = states[which] * width + self._level_of[shown[which]] * self._choices + choice
        steps = self._steps.reshape(-1)
        unknown = np.unique(places[steps[places] < 0])
        step, levels, choices = self.machine.step, self._levels, self._choices
        steps[unknown] = [step(at // width, levels[at % width // choices], at % choices) for at in unknown.tolist()]
        following = steps[places].astype(np.int64)
        while len(self._steps) < self.machine.count:
            self._steps = np.concatenate([self._steps, np.full_like(self._steps, -1)])
        return which, following * self.width + shown[which]


class Graph:
    """`states` and `shown` give each node's two halves. Nodes are numbered from power-up outwards."""

    def __init__(self, product, kinds):
        self.product = product
        frontier = product.power_up()
        self.first = len(frontier)  # the nodes at power-up
        layers, steps, count = [], [], 0
        known, numbers = frontier, np.arange(len(frontier), dtype=np.int32)  # sorted, with each one's number
        while len(frontier):
            index, following, kind = product.successors(frontier, kinds)
            layers.append(frontier)
            reached, inverse = np.unique(following, return_inverse=True)
            places = np.searchsorted(known, reached)
            fresh = known[np.minimum(places, len(known) - 1)] != reached
            number = numbers[np.minimum(places, len(known) - 1)]
            number[fresh] = len(known) + np.arange(fresh.sum())
            steps.append(((index + count).astype(np.int32), number[inverse], kind.astype(np.int8)))
            count += len(frontier)
            frontier = reached[fresh]
            known, numbers = np.insert(known, places[fresh], frontier), np.insert(numbers, places[fresh], number[fresh])
        self.states, self.shown = (half.astype(np.int32) for half in np.divmod(np.concatenate(layers), product.width))
        sources, targets, kind = (np.concatenate(column) for column in zip(*steps, strict=True))
        order = np.argsort(targets, kind="stable")  # so a node's first step is from its parent
        self.sources, self.targets, self.kinds = sources[order], targets[order], kind[order]
        self._counts = np.bincount(targets, minlength=count)
        self._starts = np.cumsum(self._counts) - self._counts

    def longest_run(self, ends, allowed, kinds, limit, from_power_up=False):
        """Finds the longest run of `allowed` nodes and steps of those kinds that finishes in one of `ends`.

        Returns its length in scans. If it passes `limit`, or with `from_power_up` reaches back to that, the search
        stops and also returns the nodes from power-up to the run's end.
        """
        wanted = np.isin(np.arange(3), kinds)
        layers, links = [], []
        frontier = np.unique(ends[allowed[ends]])
        while len(frontier):
            layers.append(frontier)
            if len(layers) > limit or (from_power_up and frontier[0] < self.first):
                path = [0]
                for link in reversed(links):
                    path.append(link[path[-1]])
                run = [layer[at] for layer, at in zip(reversed(layers), path, strict=True)]
                return len(layers), self._way_to(run[0]) + run[1:]
            index, steps = _spread(self._starts[frontier], self._counts[frontier])
            kept = wanted[self.kinds[steps]] & allowed[self.sources[steps]]
            frontier, first = np.unique(self.sources[steps[kept]], return_index=True)
            links.append(index[kept][first].astype(np.int32))
        return len(layers), None

    def _way_to(self, node):
        way = [node]
        while way[-1] >= self.first:
            way.append(self.sources[self._starts[way[-1]]])
        return way[::-1]
