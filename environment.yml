# conda env create -f environment.yml && conda activate rdarp && pip install --editable .
# The packages are those of pyproject.toml, with its `gurobi` and `slurm` extras.
name: rdarp
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - pip
  - pip:
      - gurobipy>=13
      - highspy>=1.11
      - jinja2>=3.1.2
      - jsonschema>=4.18
      - matplotlib>=3.9
      - numba>=0.61
      - numpy>=2.0.1
      - openpyxl>=3.1.5
      - platformdirs>=4
      - pydantic>=2.11
      - pygments>=2.17
      - pyyaml>=6
      - requests>=2.32.2
      - snakemake>=9.27,<10
      - snakemake-executor-plugin-slurm>=2.8
      - tabulate>=0.9
      - tenacity>=9.1.4
