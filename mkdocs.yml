site_name: antloom
site_description: Vehicle routing with ant colonies and related metaheuristics, from pluggable parts.
use_directory_urls: false  # so that the pages also open from a folder; only search needs a server
extra_css: [site.css]
exclude_docs: scripts/
hooks: [docs/scripts/site_links.py]
plugins: [search]
validation: {omitted_files: warn, absolute_links: warn, unrecognized_links: warn, anchors: warn}
theme:
  name: material
  font: false  # no fonts from another server
  features: [content.code.copy, navigation.sections, navigation.footer, search.highlight]
markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc: {permalink: true, toc_depth: 3}
nav:
  - Getting started:
      - What antloom is: index.md
      - Install and solve: getting-started.md
  - Tutorials:
      - Plan a small firm's day: tutorials/firm.md
      - Write a recipe: tutorials/recipe.md
      - Write a plugin: tutorials/plugin.md
      - Run an ablation: tutorials/ablation.md
      - Write a removal and a cost term: tutorials/operators.md
      - Build a memetic algorithm: tutorials/memetic.md
      - Add a problem variant: tutorials/variant.md
      - Write a compiled loop: tutorials/loops.md
  - How-to guides:
      - Use real roads: how-to/roads.md
      - Plan the rest of a day: how-to/replanning.md
      - Use VROOM's JSON: how-to/vroom.md
      - Draw and print a plan: how-to/pictures.md
      - Compare and tune recipes: how-to/studies.md
      - Score generated components: how-to/generated-components.md
  - Concepts:
      - How the parts fit together: concepts/overview.md
      - The default search: concepts/default-search.md
      - The other algorithms: concepts/algorithms.md
      - Architecture: concepts/architecture.md
  - Reference:
      - Command line: reference/cli.md
      - File formats: reference/formats.md
      - Fleets: reference/fleets.md
      - Working days: reference/working-days.md
      - Problem variants: reference/variants.md
      - Recipes: reference/recipes.md
      - Components: reference/components.md
      - Hooks and plugins: reference/hooks.md
      - Python API: reference/api.md
      - Changelog: changelog.md
  - Benchmarks:
      - The default search: benchmarks/default.md
      - The papers' recipes: benchmarks/papers.md
