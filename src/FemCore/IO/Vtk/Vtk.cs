namespace FemCore;

/// <summary>Writes <c>.vtu</c> files, which ParaView opens. A failed write leaves any older file whole.</summary>
public static class Vtk
{
    private const byte VertexCell = 1;
    private const byte LagrangeTriangle = 69;

    /// <summary>
    /// Writes a mesh with fields, as Lagrange cells of the highest degree among the fields and the geometry.
    /// Each cell has its own points, so a discontinuous field stays discontinuous.
    /// </summary>
    public static void Write(string path, Mesh mesh, params IReadOnlyList<OutputField> fields) =>
        WriteInUnits(path, mesh, length: null, fields);

    /// <summary>As <see cref="Write"/>, with the coordinates in a unit of length, or as they are for null.</summary>
    public static void WriteInUnits(
        string path,
        Mesh mesh,
        PhysicalUnit? length,
        params IReadOnlyList<OutputField> fields
    )
    {
        var degree = fields.Select(field => field.Degree).Append(mesh.GeometryOrder).Max();

        // Nodes lie just inside their cell, so that a function of position that jumps along an edge gives each side its
        // own value.
        Vector2D[] nodes = [.. NodesInVtkOrder(degree, 0).Select(node => new Vector2D(node.I, node.J) / degree)];
        var count = Capacity.RequireIndices(3.0 * mesh.Cells.Count * nodes.Length, "The VTK file") / 3;
        var valuesPerPoint = 3 + fields.Sum(field => field.Components);
        Capacity.RequireMemory(
            (double)sizeof(double) * valuesPerPoint * count,
            Invariant($"A VTK file of {count:N0} points")
        );
        var coordinates = new double[3 * count];
        (string, int Components, double[] Values)[] arrays =
        [
            .. fields.Select(field => (field.Name, field.Components, new double[field.Components * count])),
        ];
        mesh.ForEachPoint(nodes.Select(node => node + 1e-12 * (ReferenceTriangle.Centroid - node)), point =>
        {
            var index = point.Cell * nodes.Length + point.Index;
            (coordinates[3 * index], coordinates[3 * index + 1]) =
                mesh.Position(new Location(point.Cell, nodes[point.Index])) / (length?.Size ?? 1);
            for (var field = 0; field < arrays.Length; field++)
                fields[field].Evaluate(point, arrays[field].Values.AsSpan(index * arrays[field].Components));
        });
        VtuWriter.WriteGrid(path, coordinates, LagrangeTriangle, nodes.Length, arrays);
    }

    /// <summary>Writes loose points, such as particles, with named values.</summary>
    public static void WritePoints(
        string path,
        IReadOnlyList<Vector2D> positions,
        params IReadOnlyList<(string Name, IReadOnlyList<double> Values)> values
    )
    {
        foreach (var (name, list) in values.Where(entry => entry.Values.Count != positions.Count))
            throw new ArgumentException(
                Invariant($"There are {positions.Count} points, but '{name}' has {list.Count} values."),
                nameof(values)
            );
        var coordinates = new double[3 * positions.Count];
        for (var index = 0; index < positions.Count; index++)
            (coordinates[3 * index], coordinates[3 * index + 1]) = positions[index];
        VtuWriter.WriteGrid(
            path,
            coordinates,
            VertexCell,
            1,
            [.. values.Select(entry => (entry.Name, 1, entry.Values.ToArray()))]
        );
    }

    /// <summary>The vertices and the sides, and then the inner nodes as a smaller triangle in the same order.</summary>
    private static IEnumerable<(int I, int J)> NodesInVtkOrder(int degree, int inset) =>
        degree switch
        {
            < 0 => [],
            0 => [(inset, inset)],
            _ => ReferenceTriangle
                .Lattice(degree)
                .Take(3 * degree)
                .Select(node => (node.I + inset, node.J + inset))
                .Concat(NodesInVtkOrder(degree - 3, inset + 1)),
        };
}
