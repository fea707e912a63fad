"""The one way from seasons to numbers: `plan`, `run` and `finish`.

- `planning.plan` lists the tasks that a request needs. It computes nothing.
- `running.run` computes one task, from the outputs of the tasks that it needs.
- `finishing.finish` makes the rows and the record from the outputs.

The commands, the library, the app and the pipeline differ only in who calls `run`. `estimating`
does all three steps in this process.
"""
