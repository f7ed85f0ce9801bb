"""The dashboard: `streamlit run app.py`."""

from pathlib import Path

from frontier.ui.shell import main

main(Path(__file__).resolve().parent)
