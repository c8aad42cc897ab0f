using System.Collections.Immutable;

namespace Geodynamics;

/// <summary>
/// A mesh and its fields as arrays. A field is stored cell by cell, so the file does not depend on how dofs are
/// numbered.
/// </summary>
internal static class MeshArchive
{
    public static void SetMesh(this Archive archive, Mesh mesh)
    {
        archive.SetPoints("mesh/vertices", mesh.Vertices);
        archive.Set("mesh/cells", mesh.Cells.SelectMany(cell => new[] { cell.A, cell.B, cell.C }), 3);
        archive.Set("mesh/geometry_order", [mesh.GeometryOrder]);
        archive.SetPoints(
            "mesh/nodes",
            Enumerable.Range(0, mesh.GeometryOrder > 1 ? mesh.Cells.Count : 0).SelectMany(mesh.CellNodes)
        );
        archive.Set("mesh/boundary_names", mesh.BoundaryNames);
        archive.Set("mesh/region_names", mesh.RegionNames);
        archive.Set("mesh/periodic_sides", mesh.PeriodicSides.SelectMany(sides => new[] { sides.First, sides.Second }));
        foreach (var (index, name) in mesh.BoundaryNames.Index())
            archive.Set(
                Invariant($"mesh/boundaries/{index}"),
                mesh.BoundaryEdges(name).SelectMany(edge => new[] { edge.Start, edge.End }),
                2
            );
        foreach (var (index, name) in mesh.RegionNames.Index())
            archive.Set(Invariant($"mesh/regions/{index}"), mesh.RegionCells(name));
    }

    public static Mesh GetMesh(this Archive archive)
    {
        try
        {
            return archive.BuildMesh();
        }
        catch (ArgumentException exception)
        {
            throw new InvalidDataException($"The checkpoint's mesh is not valid. {exception.Message}", exception);
        }
    }

    private static Mesh BuildMesh(this Archive archive)
    {
        var mesh = Mesh.AllowingOverlap(
            archive.GetPoints("mesh/vertices"),
            archive.Get<int>("mesh/cells", columns: 3).Chunk(3).Select(cell => (cell[0], cell[1], cell[2]))
        );
        if (archive.Single<int>("mesh/geometry_order") is var order and > 1)
            mesh = mesh.WithCurvedCells(order, archive.GetPoints("mesh/nodes"));
        foreach (var (index, name) in archive.GetIndex<string>("mesh/boundary_names", "mesh/boundaries").Index())
            mesh = mesh.WithBoundary(
                name,
                archive
                    .Get<int>(Invariant($"mesh/boundaries/{index}"), columns: 2)
                    .Chunk(2)
                    .Select(edge => (edge[0], edge[1]))
            );
        foreach (var (index, name) in archive.GetIndex<string>("mesh/region_names", "mesh/regions").Index())
            mesh = mesh.WithRegion(name, archive.Get<int>(Invariant($"mesh/regions/{index}")));
        return archive
            .Get<string>("mesh/periodic_sides", columns: 2)
            .Chunk(2)
            .Aggregate(mesh, (open, sides) => open.WithPeriodicSides(sides[0], sides[1]));
    }

    /// <summary>A path has fewer than 53 bits, so a double holds it.</summary>
    public static void SetGrid(this Archive archive, BisectedMesh grid)
    {
        archive.Set("mesh/root_cells", grid.Lineage.Select(cell => cell.RootCell));
        archive.Set("mesh/paths", grid.Lineage.Select(cell => (double)cell.Path));
    }

    /// <summary>The stored bisections of a root, or null if they do not fit it.</summary>
    public static BisectedMesh? GetGrid(this Archive archive, Mesh root)
    {
        var cells = archive.Get<int>("mesh/root_cells");
        return cells.Length > 0 && cells[^1] == root.Cells.Count - 1
            ? new BisectedMesh(
                root,
                cells.Zip(archive.Get<double>("mesh/paths", cells.Length), (cell, path) =>
                    new CellLineage(cell, (long)path)
                )
            )
            : null;
    }

    /// <summary>Stores named numbers. An infinite one is left out.</summary>
    public static void SetScalars(this Archive archive, string group, IReadOnlyDictionary<string, double> scalars)
    {
        foreach (var (name, value) in scalars.Where(scalar => double.IsFinite(scalar.Value)))
            archive.Set($"{group}/{name}", [value]);
    }

    public static ImmutableDictionary<string, double> GetScalars(
        this Archive archive,
        string group,
        IEnumerable<string> names
    ) => names.ToImmutableDictionary(name => name, name => archive.Single($"{group}/{name}", double.PositiveInfinity));

    public static void SetField(this Archive archive, string name, Field field) =>
        archive.Set(name, Dofs(field.Space).Select(dof => field.Coefficients[dof]), field.Space.CellDofs(0).Length);

    public static bool Fits(this Archive archive, string name, FunctionSpace space) =>
        archive.Parts<double>(name).Sum(part => (long)part.Length)
        == (long)space.Mesh.Cells.Count * space.CellDofs(0).Length;

    public static Field GetField(this Archive archive, string name, FunctionSpace space)
    {
        Archive.Require(name, archive.Fits(name, space));
        var coefficients = new double[space.DofCount];
        foreach (var (dof, value) in Dofs(space).Zip(archive.Parts<double>(name).SelectMany(part => part)))
            coefficients[dof] = value;
        return new Field(space, coefficients);
    }

    private static IEnumerable<int> Dofs(FunctionSpace space) =>
        Enumerable.Range(0, space.Mesh.Cells.Count).SelectMany(cell => space.CellDofs(cell).ToArray());
}
