"""ESP Web Tools and the Improv SDK, in the versions that the install page's builder pins."""

from scripts.install_page.npm import package_folder

__all__ = ["package_folder"]
