"""The reports, as HTML pages, Word documents and workbooks, and their figures.

A report is made in two steps. First, Python gathers what the report says into *views*. A view is a
small record of plain text, numbers and pictures, with no HTML in it. Second, `assembler.to_html`
puts each view into its Jinja2 template in `templates/`.

To add a section, write a view and its template, and add the view to a page in `pages.py`. The
sections in `hand_in.py` use only the views of `blocks.py`, so that Word can show them too.
"""
