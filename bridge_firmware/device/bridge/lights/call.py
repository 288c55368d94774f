"""One call that reaches a chain and its zones, as to an area, and has one result in any order.

Each command is carried out as it comes. Once the chain and a zone have both had theirs, the lights
are put back as they were, and the commands are carried out again, the chain's first.
"""

from . import rules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .light import Command, Light
    from .report import Report


class Call:
    is_undone = False

    def __init__(self, lights: "list[Light]", reports: "list[Report | None]", now: int) -> None:
        self.lights = lights
        # These are the states that the sender knew when it made the call.
        self.reports = reports[:]
        self.started = now
        self.commands: dict[Light, Command] = {}
        self.before = [dict(light.__dict__) for light in lights]

    def is_whole(self) -> bool:
        """Return whether the call has reached both the chain and a zone."""
        return self.lights[0] in self.commands and len(self.commands) > 1

    def undo(self) -> None:
        """Put the lights back as they were before the call."""
        self.is_undone = True
        for light, before in zip(self.lights, self.before):
            for name in list(light.__dict__):
                delattr(light, name)
            for name, value in before.items():
                setattr(light, name, value)

    def redo(self, is_dimming: bool) -> None:
        """Carry out the commands again, the chain's first.

        `is_dimming` is for a relative step down, which leaves dark what is dark.
        """
        self.is_undone = False
        lights = self.lights
        first = self.commands[lights[0]]
        rules.to_chain(lights, first)
        if first.on and not (first.names_look() or is_dimming):
            rules.light_the_dark(lights)
        for zone in lights[1:]:
            command = self.commands.get(zone)
            if command and (command.__dict__ != first.__dict__ or (first.on and zone.own)):
                rules.to_zone(lights, zone, command)
