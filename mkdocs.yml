site_name: pinlife
site_description: Reliability of electrical connectors, with confidence bounds that hold
site_dir: build/site
use_directory_urls: false  # so that the pages open from a folder, without a server

theme:
  name: readthedocs  # it brings its own fonts
  highlightjs: false  # that would come from a network
  navigation_depth: 2
extra_css: [site.css]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

markdown_extensions:
  - toc:
      # The same anchors as on GitHub, so that a link works in both.
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}}

hooks: [tools/site_hooks.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            docstring_style: numpy
            docstring_section_style: list
            # The docstrings give the types in words, and some describe **options one by one.
            docstring_options: {warn_unknown_params: false, warn_missing_types: false}
            extensions: [tools/site_hooks.py:DeclaredOptions]
            filters: ["!^_"]
            heading_level: 3
            inherited_members: true
            show_bases: false
            show_root_heading: true
            show_source: false

nav:
  - index.md
  - Start:
      - installing.md
      - tutorial.md
      - claim.md
      - minitab.md
      - serve.md
  - Readings:
      - assess.md
      - groups.md
      - degradation.md
      - steps.md
      - processes.md
      - destructive.md
  - Lives:
      - life.md
      - acceleration.md
      - several-stresses.md
      - failure-modes.md
      - field-and-step-data.md
      - remaining-life.md
      - empirical.md
      - failure-rates.md
  - Plans and reports:
      - planning.md
      - planning-demonstration.md
      - planning-accelerated.md
      - reports.md
      - studies.md
  - For programmers:
      - fits.md
      - plugins.md
      - embedding.md
  - Reference:
      - api.md
      - commands.md
      - options.md
      - input-files.md
      - results.md
      - keys.md
      - methods.md
      - analysis-methods.md
      - crosscheck.md
      - errata.md
      - coverage.md
      - speed.md
      - limits.md
  - Working on pinlife:
      - architecture.md
      - releasing.md
