site_name: SpawnEst
use_directory_urls: false
theme:
  name: readthedocs
  highlightjs: false
validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn
markdown_extensions:
  - toc:
      permalink: true
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            show_bases: false
            show_signature: false
            docstring_section_style: list
nav:
  - index.md
  - Start: [install.md, tutorial.md, app.md, glossary.md]
  - Estimate: [survey-files.md, estimating.md, redds.md, passage.md, tags.md, samples.md]
  - Report and advise: [projects.md, index-table.md, status.md, population.md, survey-design.md]
  - Automate: [cluster.md, python.md]
  - Reference: [commands.md, options.md, settings.md, mappings.md, drafts.md, results.md, flags.md]
  - Methods: [methods.md, validation.md, benchmarks.md, development.md]
