# conda env create, then: conda run --no-capture-output -n plankton-lab plankton-lab start
name: plankton-lab
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - ipykernel>=6.29
  - ipywidgets>=8.1.2
  - jinja2>=3.1.4
  - jupyterlab>=4.2
  - jupytext>=1.16.4
  - latex2mathml>=3.77
  - markdown-it-py>=3.0
  - matplotlib>=3.8.4
  - mdit-py-plugins>=0.4.2
  - nbclient>=0.10
  - nbformat>=5.10.4
  - numba>=0.60
  - numpy>=1.26.4
  - openpyxl>=3.1.2
  - pillow>=10.3
  - psutil>=5.9.8
  - python-dateutil>=2.8.2
  - pyyaml>=6.0.1
  - scipy>=1.13
  - tornado>=6.4.1
  - tqdm>=4.66.3
  - pip
  - pip:
      - .
