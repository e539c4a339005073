import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(("required", "outcome"), [("", "1 skipped"), ("1", "1 error")])
def test_a_skipped_real_data_test_fails_where_data_is_required(tmp_path, required, outcome):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_one.py").write_text("def test_one(real_data): assert real_data\n")
    environment = os.environ | {"RDARP_DATA": "", "RDARP_REQUIRE_DATA": required}
    done = subprocess.run(
        [sys.executable, "-m", "pytest", "-ra"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        text=True,
    )
    assert outcome in done.stdout
    assert "set RDARP_DATA" in done.stdout
    assert bool(done.returncode) == bool(required)
