"""Reading and writing: meshes, scene files, camera files and printed matrices."""
