namespace FemCore;

/// <summary>
/// A region as a mesh of its own, which knows its cells' places in the parent, so that fields move between the two
/// without a search. The parent's fields and regions can also be read at its points. Immutable.
/// </summary>
public sealed class Submesh
{
    private readonly int[] parentCells;

    /// <summary>Cuts a region out, with its curved cells, its seams and the names that reach into it.</summary>
    /// <param name="parent">The whole mesh.</param>
    /// <param name="region">The name of a region.</param>
    /// <param name="cutName">The name of the new boundary, where the rest was cut away, if there is any.</param>
    /// <exception cref="ArgumentException">The region is unknown or empty, or the new name is taken.</exception>
    public Submesh(Mesh parent, string region, string cutName = "cut")
    {
        Parent = parent;
        parentCells = [.. parent.RegionCells(region)];
        if (parentCells.Length == 0)
            throw new ArgumentException($"The region '{region}' has no cells.", nameof(region));
        Mesh = parent.Extract(parentCells, cutName);
    }

    /// <summary>The region's own mesh.</summary>
    public Mesh Mesh { get; }

    /// <summary>The mesh from which it was cut.</summary>
    public Mesh Parent { get; }

    /// <summary>For each of its cells, the index in the parent.</summary>
    public IReadOnlyList<int> ParentCells => parentCells.AsReadOnly();

    /// <summary>Interpolates a field of the parent in a space on the submesh, from the region's cells alone.</summary>
    public Field Restrict(Field field, FunctionSpace space)
    {
        RequireMeshes(field.Space, space);
        var values = new double[space.DofCount];
        Copy(field, space, values, cell => (parentCells[cell], cell));
        return new Field(values, space);
    }

    /// <summary>
    /// A field of the parent that has the values of one of the submesh in the region, its edge included.
    /// </summary>
    /// <param name="field">The field on the submesh.</param>
    /// <param name="outside">A field on the parent, which gives the space and all other values.</param>
    public Field Extend(Field field, Field outside)
    {
        RequireMeshes(outside.Space, field.Space);
        double[] values = [.. outside.Values];
        Copy(field, outside.Space, values, cell => (cell, parentCells[cell]));
        return new Field(values, outside.Space);
    }

    private void Copy(Field source, FunctionSpace target, double[] values, Func<int, (int From, int To)> cells)
    {
        foreach (var (index, scalar) in target.Components.Index())
        {
            var field = source.Components[index];
            if (field.Space.Degree != scalar.Degree)
                field = field.TransferTo(FunctionSpace.Discontinuous(field.Space.Mesh, scalar.Degree));
            for (var cell = 0; cell < parentCells.Length; cell++)
            {
                var (from, to) = cells(cell);
                for (var node = 0; node < scalar.DofsPerCell; node++)
                    values[target.Offsets[index] + scalar.CellDofs(to)[node]] = field.Values[
                        field.Space.CellDofs(from)[node]
                    ];
            }
        }
    }

    private void RequireMeshes(FunctionSpace onParent, FunctionSpace onSubmesh)
    {
        // A mesh that only has more names shares its geometry.
        if (onParent.Mesh.Geometry != Parent.Geometry)
            throw new ArgumentException("The field that should be on the parent is on another mesh.");
        if (onSubmesh.Mesh.Geometry != Mesh.Geometry)
            throw new ArgumentException("The field or space that should be on the submesh is on another mesh.");
        if (onParent.Components.Count != onSubmesh.Components.Count)
            throw new ArgumentException(
                Invariant($"There are {onParent.Components.Count} components on the parent, ")
                    + Invariant($"but {onSubmesh.Components.Count} on the submesh.")
            );
    }
}
