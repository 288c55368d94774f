"""From looks to the bytes on the wire. Only this package knows that a pixel is three words."""
