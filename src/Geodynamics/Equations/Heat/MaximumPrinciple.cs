namespace Geodynamics;

/// <summary>
/// The range that the exact temperature cannot leave. It holds the start and the boundary's temperatures, and widens
/// only where the extreme lies on a boundary with a heat flux, or as fast as a source warms or cools the material there.
/// </summary>
internal static class MaximumPrinciple
{
    // The sources are known at a step's ends alone, and may be stronger between them.
    private const double Margin = 1.25;

    /// <summary>The range after some time.</summary>
    /// <param name="before">The range at its start.</param>
    /// <param name="temperature">The temperature at its end. No source moves a bound beyond this.</param>
    /// <param name="duration">The time, which is infinite for a steady state.</param>
    /// <param name="form">The heat equation at its end.</param>
    /// <param name="formAtStart">Gives the same at its start.</param>
    public static Interval After(
        Interval before,
        Field temperature,
        double duration,
        TransportForm form,
        Func<TransportForm> formAtStart
    )
    {
        var (space, values) = (temperature.Space, temperature.Values);
        var given = form.Boundary.Values.Aggregate(before, (range, value) => range.With(value));
        var low = OnFlux(sign: -1).Append(given.Low).Min();
        var high = OnFlux(sign: +1).Append(given.High).Max();
        var bounds = new Interval(low, high);
        if (bounds.Excess(temperature) == 0 || !form.HasSources)
            return bounds;

        var (atEnd, atStart) = (Warming(form, temperature), Warming(formAtStart(), temperature));
        for (var cell = 0; cell < atEnd.Length; cell++)
        {
            var rates = atEnd[cell].With(atStart[cell].Low).With(atStart[cell].High);
            var reach = new Interval(low + Gain(rates.Low), high + Gain(rates.High));
            foreach (var dof in space.CellDofs(cell))
                bounds = bounds.With(reach.Clamp(values[dof]));
        }

        return bounds;

        double Gain(double rate) => rate == 0 ? 0 : Margin * duration * rate;

        IEnumerable<double> OnFlux(int sign) =>
            form.Boundary.WithFlux(sign).SelectMany(facet => space.FacetDofs(facet)).Select(dof => values[dof]);
    }

    /// <summary>For each cell, the range of the rates at which the sources alone would warm it, with 0.</summary>
    private static Interval[] Warming(TransportForm form, Field temperature)
    {
        var mesh = form.Space.Mesh;
        var own = temperature.In(form.Space);
        var rates = mesh.Tabulate(form.QuadratureDegree, point =>
        {
            ref readonly var sum = ref form.At(point);
            return (sum.Source - sum.Reaction * point.Value(own)) / sum.Capacity;
        });
        var byCell = rates.Chunk(rates.Length / mesh.Cells.Count);
        return [.. byCell.Select(cell => cell.Aggregate(default(Interval), (range, rate) => range.With(rate)))];
    }
}
