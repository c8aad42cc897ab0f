namespace FemCore;

/// <summary>
/// Moves fields between two meshes of one root. It interpolates, and gives each merged cell what its integral has lost,
/// at its inner nodes if it has any.
/// </summary>
internal sealed class ConservativeTransfer
{
    private readonly FunctionSpace from;
    private readonly FunctionSpace to;
    private readonly NodeLocations[] nodes;

    // For each old cell, the merged cell that holds it, or −1.
    private readonly int[] mergedInto;
    private readonly int[] merged;
    private readonly Dictionary<FunctionSpace, double[]> integrals = [];

    public ConservativeTransfer(BisectedMesh source, FunctionSpace from, BisectedMesh target, FunctionSpace to)
    {
        this.from = from;
        this.to = to;
        nodes = [.. to.Components.Select(scalar => new NodeLocations(Locate(scalar), source.Mesh))];
        var holders = source.Lineage.Select(cell => (cell.Level, target.Locate(cell, ReferenceTriangle.Centroid).Cell));
        mergedInto = [.. holders.Select(holder => target.Lineage[holder.Cell].Level < holder.Level ? holder.Cell : -1)];
        merged = [.. mergedInto.Where(cell => cell >= 0).Distinct()];
        foreach (var scalar in from.Components.Concat(to.Components).Where(_ => merged.Length > 0))
            integrals[scalar] = IntegralsOfBasis(scalar);

        Location[] Locate(FunctionSpace scalar)
        {
            var found = new Location[scalar.DofCount];
            var lineage = target.Lineage;
            foreach (var (dof, cell) in scalar.FirstCells().Index())
                found[dof] = source.Locate(lineage[cell], scalar.Element.Nodes[scalar.CellDofs(cell).IndexOf(dof)]);
            return found;
        }
    }

    public Field Apply(Field field)
    {
        var parts = field
            .TransferTo(from)
            .Components.Select((part, index) => Restore(nodes[index].Sample(part), to.Components[index], part));
        return new Field([.. parts.SelectMany(values => values)], to);
    }

    /// <summary>The integral of each cell's basis functions, cell after cell.</summary>
    private static double[] IntegralsOfBasis(FunctionSpace scalar) =>
        new Assembler(FunctionSpace.Discontinuous(scalar.Mesh, scalar.Degree)).AssembleResidual(
            new Form
            {
                QuadratureDegree = scalar.Degree + 2 * (scalar.Mesh.GeometryOrder - 1),
                Cells = (point, local) => local.AddLoad(1, point.Value),
            }
        );

    private double Integral(FunctionSpace scalar, double[] values, int cell)
    {
        var sum = 0.0;
        for (var node = 0; node < scalar.DofsPerCell; node++)
            sum += integrals[scalar][cell * scalar.DofsPerCell + node] * values[scalar.CellDofs(cell)[node]];
        return sum;
    }

    private double[] Restore(double[] values, FunctionSpace scalar, Field old)
    {
        if (merged.Length == 0)
            return values;
        var lost = new double[scalar.Mesh.Cells.Count];
        foreach (var (cell, holder) in mergedInto.Index().Where(entry => entry.Item >= 0))
            lost[holder] += Integral(old.Space, old.Values, cell);
        foreach (var cell in merged)
            lost[cell] -= Integral(scalar, values, cell);
        if (scalar.IsContinuous && scalar.Degree < 3)
            return RestoreOverAll(values, scalar, old);
        var firstFree = scalar.IsContinuous ? 3 * scalar.Degree : 0;
        foreach (var cell in merged)
        {
            var size = integrals[scalar]
                .Skip(cell * scalar.DofsPerCell + firstFree)
                .Take(scalar.DofsPerCell - firstFree)
                .Sum();
            foreach (var dof in scalar.CellDofs(cell)[firstFree..])
                values[dof] += lost[cell] / size;
        }

        return values;
    }

    /// <summary>
    /// Without inner nodes, those of all merged cells share the loss, apart from any on the boundary.
    /// </summary>
    private double[] RestoreOverAll(double[] values, FunctionSpace scalar, Field old)
    {
        var onBoundary = scalar.Mesh.OuterFacets.SelectMany(facet => scalar.FacetDofs(facet));
        var all = merged.SelectMany(cell => scalar.CellDofs(cell).ToArray()).ToHashSet();
        var inner = all.Except(onBoundary).ToHashSet();
        var weights = new double[values.Length];
        foreach (var dof in inner.Count > 0 ? inner : all)
            weights[dof] = 1;
        var shape = new Field(weights, scalar);
        var interpolated = new Field(values, scalar);
        return interpolated.Plus((old.Integrate() - interpolated.Integrate()) / shape.Integrate(), shape).Values;
    }
}
