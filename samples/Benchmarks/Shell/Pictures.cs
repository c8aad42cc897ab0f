namespace Benchmarks;

/// <summary>The pictures that several subcommands draw.</summary>
internal static class Pictures
{
    public static Picture Temperature(ConvectionState state, string name) =>
        new FieldPicture(state.Temperature)
        {
            Title = name,
            Label = "temperature",
            Streamlines = state.Flow.StreamFunction,
            ShowsMesh = state.Model.Adaptation is not null,
            LengthUnit = state.Model.OutputUnits.Length,
        };

    public static Picture Speed(StokesSolution flow, string name, bool showsMesh = false) =>
        new FieldPicture(flow.Velocity)
        {
            Title = name,
            Label = "speed",
            Streamlines = flow.StreamFunction,
            ShowsMesh = showsMesh,
        };

    /// <summary>Its slowest thousandth is cut off, so that rigid blocks do not take up the scale.</summary>
    public static Picture StrainRate(ConvectionState state, string name)
    {
        var floor = 1e-3 * state.Integrate(Invariant) / state.Mesh.Area + double.Epsilon;
        return new FieldPicture(state.Mesh, point => Math.Max(floor, Invariant(point)))
        {
            Title = name,
            Label = "second invariant of the strain rate",
            IsLogarithmic = true,
            LengthUnit = state.Model.OutputUnits.Length,
        };

        double Invariant(MeshPoint point) => state.Flow.StrainRate(point).Norm / Math.Sqrt(2);
    }

    public static Picture Tracers(Tracers tracers, Composition colour, string title) =>
        new FieldPicture(tracers.Mesh)
        {
            Title = title,
            Points = tracers.Positions,
            PointValues = tracers.Values(colour),
        };
}
