"""Makes the unix port's prompt look like an ESP32's to the installer."""

import os as real_os
import sys as real_sys


class os:
    @staticmethod
    def uname():
        return type("Uname", (), {"machine": real_os.getenv("MACHINE")})


class machine:
    @staticmethod
    def reset():
        print("\0reset\0")


class sys:
    class implementation:
        version = tuple(map(int, real_os.getenv("VERSION").split(".")))
        _mpy = real_sys.implementation._mpy


for name in ("listdir", "mkdir", "remove", "rename", "rmdir", "stat"):
    setattr(os, name, getattr(real_os, name))
real_sys.modules.update(os=os, machine=machine, sys=sys)
