using System.Numerics.Tensors;

namespace Geodynamics;

/// <summary>
/// Brings a temperature, or any transported field, within bounds and keeps its heat, by clipping and redistribution. Each node is clipped, and the
/// heat that this takes from a cell is given back to the nearest nodes that have room for it. The change is no larger
/// than the overshoot, so a smooth field keeps its order. All cells act at once, which keeps any symmetry.
/// </summary>
internal sealed class Redistribution
{
    // What has not found room within so many rings of cells is shared by all nodes.
    private const int Rings = 12;

    private readonly Interval bounds;
    private readonly FunctionSpace space;
    private readonly FunctionSpace byCell;
    private readonly bool[] isHeld;

    // The heat that a unit of temperature at each node of each cell holds.
    private readonly double[] capacities;

    /// <summary>Prepares for the heat capacity of a form, with an assembler on the discontinuous space of its degree.</summary>
    public Redistribution(TransportForm form, Assembler onCells, Interval bounds)
    {
        this.bounds = bounds;
        space = form.Space;
        byCell = onCells.Space;
        isHeld = new bool[space.DofCount];
        foreach (var dof in form.Boundary.HeldDofs(form))
            isHeld[dof] = true;
        var table = space.Mesh.Tabulate(form.QuadratureDegree, point => form.Weight(point) * form.At(point).Capacity);
        var count = table.Length / space.Mesh.Cells.Count;
        capacities = onCells.AssembleResidual(
            new Form
            {
                QuadratureDegree = form.QuadratureDegree,
                Cells = (point, local) => local.AddLoad(table[point.Cell * count + point.Index], point.Value),
            }
        );
    }

    public Field Of(Field temperature)
    {
        // The boundary would restore a node that it holds, and so bring in the clipped heat again in every step.
        double[] values = [.. temperature.Values.Select((value, dof) => isHeld[dof] ? value : bounds.Clamp(value))];
        var clipped = Vectors.Difference(temperature.Values, values);
        GiveBack(values, Heat(Array.ConvertAll(clipped, change => Math.Max(change, 0))), bounds.High);
        GiveBack(values, Heat(Array.ConvertAll(clipped, change => Math.Min(change, 0))), bounds.Low);
        return new Field(values, space);
    }

    /// <summary>Moves the nodes towards a bound until the heat that each cell is owed has been placed.</summary>
    private void GiveBack(double[] values, double[] owed, double bound)
    {
        for (var ring = 0; ring < Rings && Vectors.LargestMagnitude(owed) > 0; ring++)
        {
            var room = Room(values, bound);
            var change = MeansAtNodes(Shares(owed, Heat(room)));
            TensorPrimitives.Multiply(change, room, change);
            Vectors.AddTo(values, change);
            owed = Spread(Vectors.Difference(owed, Heat(change)));
        }

        // The rest may have either sign, since neighbours share their nodes. Without a bound on that side, the
        // nodes move away from the other.
        var rest = owed.Sum();
        var last = Room(
            values,
            (rest > 0 || double.IsInfinity(bounds.Low)) && double.IsFinite(bounds.High) ? bounds.High : bounds.Low
        );
        if (Heat(last).Sum() is not 0 and var capacity)
            Vectors.AddScaled(values, rest / capacity, last, values);
    }

    /// <summary>The share of its room that each cell would need.</summary>
    private static double[] Shares(double[] owed, double[] room)
    {
        var shares = new double[owed.Length];
        for (var cell = 0; cell < shares.Length; cell++)
            shares[cell] = room[cell] == 0 ? 0 : Math.Clamp(owed[cell] / room[cell], 0, 1);
        return shares;
    }

    private double[] Room(double[] values, double bound)
    {
        var room = new double[values.Length];
        for (var dof = 0; dof < room.Length; dof++)
            room[dof] = isHeld[dof] ? 0 : bound - values[dof];
        return room;
    }

    /// <summary>The heat that a change of the temperature adds to each cell.</summary>
    private double[] Heat(double[] change)
    {
        var heat = new double[space.Mesh.Cells.Count];
        for (var cell = 0; cell < heat.Length; cell++)
        {
            var dofs = space.CellDofs(cell);
            var own = byCell.CellDofs(cell);
            for (var node = 0; node < dofs.Length; node++)
                heat[cell] += capacities[own[node]] * change[dofs[node]];
        }

        return heat;
    }

    private double[] MeansAtNodes(double[] ofCells)
    {
        var means = new double[space.DofCount];
        var counts = new int[space.DofCount];
        for (var cell = 0; cell < ofCells.Length; cell++)
        {
            foreach (var dof in space.CellDofs(cell))
                means[dof] += (ofCells[cell] - means[dof]) / ++counts[dof];
        }

        return means;
    }

    /// <summary>Each cell shares what it is owed evenly with its three neighbours.</summary>
    private double[] Spread(double[] owed)
    {
        var twins = space.Mesh.Topology.Twins;
        var spread = Array.ConvertAll(owed, heat => heat / 4);
        for (var side = 0; side < twins.Length; side++)
            spread[(twins[side] < 0 ? side : twins[side]) / 3] += owed[side / 3] / 4;
        return spread;
    }
}
