namespace Geodynamics;

/// <summary>
/// Takes the melt of one step out of its tracers, and lays it on top of each column as new tracers of crust. Whatever lies
/// above a source sinks by the room that this has left, so the column stays full, and nothing is mixed. Every mass is only
/// moved, so each is conserved to round-off.
/// </summary>
/// <param name="melting">The user's description, which has a crust.</param>
/// <param name="tracers">The tracers before it.</param>
/// <param name="degrees">How far each melts.</param>
internal sealed class Extraction(Melting melting, Tracers tracers, MeltDegree[] degrees)
{
    // A thick crust gets a tracer for each such share of its column's width, or it would be one heavy point.
    private const double Spacing = 0.125;

    private readonly IReadOnlyList<Composition> carried = tracers.AllCompositions;
    private readonly double[][] values =
    [
        .. tracers.AllCompositions.Select(composition => tracers.Values(composition).ToArray()),
    ];
    private readonly double[] masses = [.. tracers.Masses];
    private readonly Vector2D[] positions = [.. tracers.Positions];
    private readonly int[] cells = [.. tracers.Cells];

    public Tracers ToTopOf(Columns columns)
    {
        var crust = new List<(Arrival Place, double Mass, double[] Values)>();
        var byColumn = Enumerable
            .Range(0, tracers.Count)
            .GroupBy(tracer => columns.At(positions[tracer]))
            .OrderBy(column => column.Key);
        foreach (var column in byColumn.Where(column => column.Any(tracer => degrees[tracer].Extracted > 0)).ToList())
        {
            var amounts = new double[values.Length];
            var melt = 0.0;
            foreach (var tracer in column.OrderByDescending(tracer => columns.Layer.Depth(positions[tracer])))
            {
                var own = Drain(tracer, amounts);
                if (
                    melt + own > 0
                    && Sunk(columns, column.Key, cells[tracer], positions[tracer], melt + own / 2) is var place
                )
                    (cells[tracer], positions[tracer]) = (place.Location.Cell, place.Position);
                melt += own;
            }

            if (melt > 0)
                crust.AddRange(
                    Places(columns, column.Key, melt)
                        .Select(place => (place.Place, place.Mass, Array.ConvertAll(amounts, amount => amount / melt)))
                );
        }

        var sunk = tracers.Rebuilt(positions, cells, masses, values);
        var nearest = sunk.NearestTo(crust.Select(tracer => tracer.Place));
        var joined = sunk.Replace([], [.. crust.Select(tracer => (tracer.Place, tracer.Mass))], (index, tracer) =>
            !carried[index].IsHidden ? crust[tracer].Values[index]
            : carried[index].Tensor is null ? 0
            : values[index][nearest[tracer]]
        );
        return joined.Balanced();
    }

    /// <summary>Takes a tracer's melt, adds what that holds of each composition to some amounts, and returns its mass.</summary>
    private double Drain(int tracer, double[] amounts)
    {
        var (degree, mass) = (degrees[tracer], masses[tracer]);
        var share = degree.Extracted;
        if (share == 0)
            return 0;

        for (var index = 0; index < values.Length; index++)
        {
            var value = values[index][tracer];
            var (left, taken) = Split(carried[index], value, degree);
            amounts[index] += mass * taken;
            values[index][tracer] = share < 1 ? left / (1 - share) : value;
        }

        masses[tracer] = mass * (1 - share);
        return mass * share;
    }

    /// <summary>How much of a composition the residue and the melt hold, for a unit of the tracer's mass before.</summary>
    private (double Left, double Taken) Split(Composition composition, double value, MeltDegree degree)
    {
        var share = degree.Extracted;
        if (composition == melting.Crust)
            return (value, share);
        if (composition == melting.Depletion)
            return ((degree.Fertile - share) * degree.After, 0);
        if (composition == MeltingPart.Owed)
            return (value + (melting.LatentHeat > 0 ? share : 0), 0);

        // In fractional melting, the residue keeps (1 − share)^(1/D) of an element (Shaw, 1970). Anything else has D = 1.
        var partition = melting
            .Elements.FirstOrDefault(element => element.Concentration == composition)
            ?.PartitionCoefficient
            ?? 1;
        var left = value * Math.Pow(1 - share, 1 / partition);
        return (left, value - left);
    }

    private IEnumerable<(Arrival Place, double Mass)> Places(Columns columns, int column, double melt)
    {
        var middle = columns.Top(column, 0.5).Position;
        var width = columns.Width(column, middle);
        var count = (int)Math.Ceiling(melt / (tracers.DensityAt(middle) * width * width * Spacing * Spacing));
        for (var index = 0; index < count; index++)
        {
            var (cell, position) = columns.Top(
                column,
                (tracers.Count + column + index + 1) * Tracers.GoldenSection % 1
            );
            yield return (Sunk(columns, column, cell, position, (index + 0.5) / count * melt), melt / count);
        }
    }

    /// <summary>Where a place comes to lie once some mass below it has gone from its column.</summary>
    private Arrival Sunk(Columns columns, int column, int cell, Vector2D position, double mass)
    {
        // Beside an axis the weight varies across the column, whose middle stands for it.
        var top = columns.Top(column, 0.5).Position;
        var middle = top - (columns.Layer.Depth(position) - columns.Layer.Depth(top)) * columns.Layer.Up(top);
        var distance = mass / (tracers.DensityAt(middle) * columns.Width(column, position));
        return tracers.Mesh.Walk(cell, position - distance * columns.Layer.Up(position));
    }
}
