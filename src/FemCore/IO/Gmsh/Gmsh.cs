namespace FemCore;

/// <summary>
/// Reads Gmsh's MSH formats 2.2, 4.0 and 4.1, as text or binary, with cells of order 1 to 4 in any coordinate plane.
/// Physical curves become boundaries and physical surfaces become regions; a group with no name gets its number.
/// Quadrilaterals are cut in two. Periodic sides stay apart until <see cref="Mesh.WithPeriodicSides"/> joins them.
/// </summary>
public static class Gmsh
{
    /// <summary>Reads a file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="warn">
    /// Is told of unmerged seams, overlapping pieces, and named lines that are no cell's edge.
    /// </param>
    /// <exception cref="MeshFormatException">The file is damaged, or holds no plane mesh.</exception>
    public static Mesh Read(string path, Action<string>? warn = null) =>
        Read(new MshScanner(Load(path), Path.GetFileName(path)), warn);

    /// <summary>Reads a stream to its end.</summary>
    /// <param name="stream">The contents of a file.</param>
    /// <param name="warn">
    /// Is told of unmerged seams, overlapping pieces, and named lines that are no cell's edge.
    /// </param>
    /// <exception cref="MeshFormatException">The contents are damaged, or hold no plane mesh.</exception>
    public static Mesh Read(Stream stream, Action<string>? warn = null)
    {
        using var copy = new MemoryStream();
        stream.CopyTo(copy);
        return Read(new MshScanner(copy.ToArray(), "The mesh"), warn);
    }

    /// <summary>
    /// Reads a large file on all threads, since filling fresh memory is a good part of the whole time.
    /// </summary>
    private static byte[] Load(string path)
    {
        const int BlockSize = 1 << 20;
        if (
            new FileInfo(path)
            is not { Exists: true, LinkTarget: null, Length: > BlockSize and < int.MaxValue / 2 and var length }
        )
            return File.ReadAllBytes(path);
        using var file = File.OpenHandle(path);
        var bytes = GC.AllocateUninitializedArray<byte>((int)length);
        Parallelism.For(bytes.Length, BlockSize, (start, end) =>
        {
            while (start < end)
                start += RandomAccess.Read(file, bytes.AsSpan(start..end), start) is var count and > 0
                    ? count
                    : throw new IOException($"'{path}' shrank while it was read.");
        });
        return bytes;
    }

    private static Mesh Read(MshScanner scanner, Action<string>? warn)
    {
        var mesh = new MshMeshBuilder(MshParser.Parse(scanner), scanner, warn).Build();
        if (warn is not null)
            WarnOfContacts(mesh, warn);
        return mesh;
    }

    /// <summary>Just outside a sound boundary there is no cell.</summary>
    private static void WarnOfContacts(Mesh mesh, Action<string> warn)
    {
        var contacts = new List<(Vector2D Place, bool IsSeam)>();
        var boundary = mesh.OuterFacets.Select(facet => mesh.Facets[facet].Here).ToList();
        var middles = boundary.CountBy(side => mesh.Position(side.At(0)) + mesh.Position(side.At(1))).ToDictionary();
        foreach (var side in boundary)
        {
            var start = mesh.Position(side.At(0));
            var middle = mesh.Position(side.At(0.5));
            var end = mesh.Position(side.At(1));
            if (mesh.Locate(middle - 1e-4 * (end - start).Perpendicular()) is { } other && other.Cell != side.Cell)
                contacts.Add(
                    (middle, middles[start + end] > 1 || ReferenceTriangle.NearestSide(other.Reference).Distance < 1e-3)
                );
        }

        foreach (var group in contacts.GroupBy(contact => contact.IsSeam))
        {
            warn(
                group.Key
                    ? $"Pieces of the mesh touch without sharing nodes, for example at {group.First().Place}, "
                        + "so that seam is a wall. 'Coherence' in Gmsh merges them."
                    : $"Pieces of the mesh overlap, for example at {group.First().Place}. "
                        + "'BooleanFragments' in Gmsh cuts one out of the other."
            );
        }
    }
}
