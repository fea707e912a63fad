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
  - Manual:
      [install.md, tutorial.md, which-method.md, survey-life.md, evidence.md, redds.md, passage.md, tags.md, samples.md, record.md, index-table.md, status.md, app.md, upgrading.md, glossary.md]
  - Reference:
      [survey-files.md, mappings.md, drafts.md, adding-data.md, commands.md, options.md, settings.md, results.md, flags.md, python.md, r.md, cluster.md, snakemake.md]
  - Methods:
      [methods.md, pooling.md, joint-model.md, population.md, survey-design.md, validation.md, published-studies.md]
  - Development: [development.md, benchmarks.md]
