"""Gets the libraries ready before the plugin starts, or says why it cannot.

`obstacle` and `stand_in` must run on Python 3.7, to tell its user that it is too old.
"""
