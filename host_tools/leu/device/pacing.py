"""When to send a request again. A wire that loses frames wants copies soon, and a slow device wants few."""

_SHORTEST_S = 0.25
_LONGEST_S = 4.0
_GROWTH = 1.5


class Pacing:
    """Learns which of the two it has. A slow device answers every copy in the end, and a lost copy has no answer."""

    def __init__(self) -> None:
        self.wait_s = _SHORTEST_S  # from one copy to the next
        self._lossy = False
        self._copies = 0
        self._took_s = 0.0
        self._unanswered = False  # the last request had copies, and so far only one reply

    def sent(self) -> None:
        """Notes that a copy has gone. Each after the first lengthens the wait."""
        if self._copies and not self._lossy:
            self.wait_s = min(self.wait_s * _GROWTH, _LONGEST_S)
        self._copies += 1

    def heard_again(self) -> None:
        """Notes a reply that shows a copy to have been needless: `busy`, or a second one to the last request."""
        self._lossy = self._unanswered = False
        self.wait_s = min(max(self.wait_s, 2 * self._took_s), _LONGEST_S)

    def answered(self, took_s: float) -> None:
        """Notes the reply that ends a request, and sets the first wait of the next."""
        self._lossy |= self._unanswered
        if self._lossy:
            self.wait_s = _SHORTEST_S
        elif self._copies == 1:  # with more, nobody knows which was answered
            self.wait_s = min(max(_SHORTEST_S, 2 * took_s, self.wait_s / 2), _LONGEST_S)
        self._unanswered, self._copies, self._took_s = self._copies > 1, 0, took_s
