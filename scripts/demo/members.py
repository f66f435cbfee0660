"""Lists the files in a zip archive. Usage: members.py ARCHIVE"""

import sys
import zipfile

if __name__ == "__main__":
    try:
        with zipfile.ZipFile(sys.argv[1]) as archive:
            print("\n".join(member.filename for member in archive.infolist() if not member.is_dir()))
    except (OSError, zipfile.BadZipFile) as error:
        sys.exit(str(error))
