"""Pictures and meshes. Geometry stays exact until `scene` hands floats to a renderer."""
