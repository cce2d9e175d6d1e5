"""How each platform reads the names in a zip of feedback. Each rule is restated from the source that it names."""

import re


def canvas_receiver(path, attachments):
    """``infer_comment_context_from_filename``. ``attachments`` has the ids of each user's current files."""
    name = path.rpartition("/")[2]
    pieces = name.split("_")
    numbers = [int(piece) for piece in pieces if re.fullmatch(r"\d+", piece)][:2]
    is_ignored = len(numbers) < 2 or pieces[-1].startswith("link") or name.startswith("._")
    return None if is_ignored or numbers[1] not in attachments.get(numbers[0], ()) else numbers[0]


def moodle_receiver(path, participants):
    """``is_valid_filename_for_import``, in ``mod/assign/feedback/file/importziplib.php``."""
    for part in [] if path.rpartition("/")[2][0] in ".~" else path.split("/"):
        pieces = part.split("_", 4)
        if len(pieces) > 3 and pieces[1].isdigit() and pieces[2:4] == ["assignsubmission", "file"]:
            return int(pieces[1]) if int(pieces[1]) in participants else None
    return None
