"""The joint model: indices in, draws of escapement out. It does not know the kinds of evidence.

    log index = log escapement + the parts of its factor's error + its own error

docs/methods.md explains the model and its priors.
"""
