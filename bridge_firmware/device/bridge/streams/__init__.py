"""Receiving pixels from the network. None of this is loaded until a chain accepts a stream.

It is loaded anew at each change of layout. Machine code is never freed, so all of it is in
`per_packet`, which stays loaded.
"""
