namespace Benchmarks;

/// <summary>The pictures that several subcommands draw.</summary>
internal static class Pictures
{
    public static Picture Temperature(ConvectionState state, string name) =>
        new FieldPicture(state.Temperature)
        {
            Title = $"{name}: temperature and streamlines",
            Streamlines = state.Flow.StreamFunction,
            ShowsMesh = state.Model.Adaptation is not null,
            LengthUnit = state.Model.OutputUnits.Length,
        };

    public static Picture Speed(StokesSolution flow, string name, bool showsMesh = false) =>
        new FieldPicture(flow.Velocity)
        {
            Title = $"{name}: speed and streamlines",
            Streamlines = flow.StreamFunction,
            ShowsMesh = showsMesh,
        };

    public static Picture Tracers(Tracers tracers, Composition colour, string title) =>
        new FieldPicture(tracers.Mesh)
        {
            Title = title,
            Points = tracers.Positions,
            PointValues = tracers.Values(colour),
        };
}
