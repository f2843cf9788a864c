"""The tests of tests/cli, on the programs for Windows."""

import os
import subprocess
import sys

import pytest
import there
from programs import ROOT

pytestmark = there.only_windows

# The others are about Linux or its tools, need a browser, or start programs by the thousand.
GROUPS = """
    audit audit_first_release audit_names barcode_images barcode_report barcode_tools batch batch_experiment
    batch_outputs batch_parts batch_pitfalls batch_series chance comparison complexes czi_masks
    filtered_complexes filters gate generators hostile_text images images_czi images_lif images_meaning
    images_nd2 images_planes images_revisions images_tiff info limits microscope_files misreadings neuron
    outputs planes policies puncta real_data regions replay replicates report samples second_release
    show_and_perturb solve stated_limits synbot_modes text_lookalikes threshold_warnings thresholds tune
    tune_points unread_formats view view_batch view_guards
"""

# By cause. What takes their place there is in test_windows.py.
NOT_FOR_WINDOWS = {
    "a link or a pipe of Linux, which Wine shows as an ordinary file": """
        audit.py::test_nothing_outside_the_folders_is_opened
        audit.py::test_an_experiment_with_rois_sets_and_its_own_thresholds
        audit_names.py::test_a_set_is_read_unless_a_member_is_a_link_out
        batch.py::test_no_image_is_dropped_in_silence
        outputs.py::test_standard_input_is_an_input
        view.py::test_bad_input_is_refused_at_once
        view_guards.py::test_no_link_leads
    """,
    "a name that Windows does not allow": """
        audit.py::test_other_kinds_of_report
        audit_names.py::test_a_name_that_reads_like_another_images_fails
        audit_names.py::test_a_report_made_on_a_renamed_copy_passes_with_a_note
        batch.py::test_names_stay_text
        hostile_text.py::test_a_hostile_file_name
        tune.py::test_the_text_and_the_page
        view_batch.py::test_thresholds_that_no_manifest_can_hold_are_printed
    """,
    "a script of sh in a program's place, or a command for sh": """
        audit.py::test_a_rejection_with_a_report_is_json
        batch.py::test_a_row_that_dies_or_is_rejected_fails_alone
        outputs.py::test_outputs_appear_together_or_not_at_all
        report.py::test_a_checker_that_breaks_down
        solve.py::test_a_claim_is_called_unverified
        solve.py::test_check_runs_the_checker
        view.py::test_the_shown_command_does_what_certify_did
        view.py::test_the_browser_is_given_the_address
        view.py::test_only_the_view_needs_the_http_library
        view_batch.py::test_the_batch_counts_what_was_previewed
        view_guards.py::test_a_stopped_task_replaces_nothing
    """,
    "a limit, a terminal or a signal of Linux": """
        batch.py::test_a_row_without_memory_fails_alone
        limits.py::test_memory_follows_the_bytes
        limits.py::test_max_memory_wherever_it_strikes
        limits.py::test_a_lack_of_memory_says
        limits.py::test_running_out_of_memory
        solve.py::test_a_full_disk
        solve.py::test_a_kill_while_writing
        solve.py::test_progress_shows
        solve.py::test_no_progress_shows
    """,
    "JBIG, which only a system's own libtiff reads": "images_tiff.py::test_jbig_through_the_systems_libtiff",
}


@pytest.mark.parametrize("group", GROUPS.split())
def test_the_group_passes(group):
    left_out = [f"--deselect=tests/cli/test_{test}" for test in " ".join(NOT_FOR_WINDOWS.values()).split()]
    command = [sys.executable, "-m", "pytest", "-q", "--tb=short", f"tests/cli/test_{group}.py", *left_out]
    environment = os.environ | {"HOMCERT_BUILD": str(there.STARTERS)}
    assert subprocess.run(command, cwd=ROOT, env=environment, timeout=1200).returncode == 0
