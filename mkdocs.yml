# The docs site, which Zensical builds.
site_name: scpbench
site_description: Set covering heuristics, proofs and benchmarks
site_dir: build/site
use_directory_urls: false

theme:
  font: false
  features: [content.code.copy, navigation.sections]

validation:
  links: { not_found: warn, anchors: warn }

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc: { permalink: true }

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            docstring_section_style: list
            filters: ["!^_"]
            heading_level: 3
            members_order: source
            separate_signature: true
            show_root_heading: true
            show_source: false

nav:
  - Home: index.md
  - installing.md
  - tutorial.md
  - Solving:
      - usage.md
      - goals.md
      - formats.md
      - instances.md
      - long-runs.md
  - Comparing solvers:
      - campaigns.md
      - plugins.md
      - report.md
  - Reference:
      - algorithms.md
      - results.md
      - api.md
      - bibliography.md
      - contributing.md
