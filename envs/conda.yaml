# conda env create --file envs/conda.yaml, then in that environment: pip install --no-deps .
name: spawnest
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
