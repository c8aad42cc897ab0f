namespace Benchmarks;

/// <summary>A layer that is warm and salty below. Heat makes it light there, and salt, which diffuses more slowly, dense.</summary>
internal static class DoubleDiffusion
{
    public static ConvectionModel CreateModel(Mesh mesh, double rayleigh, double solutalRayleigh, double lewis)
    {
        var salt = new TransportedField("salt")
        {
            Initial = at => 1 - at.Y,
            Diffusivity = _ => 1 / lewis,
            Rayleigh = solutalRayleigh,
            Boundaries = [FieldCondition.Value("bottom", _ => 1), FieldCondition.Value("top", _ => 0)],
        };
        return new ConvectionModel(mesh)
        {
            Rayleigh = rayleigh,
            InitialTemperature = at => 1 - at.Y,
            Fields = [salt],
        };
    }

    /// <summary>Newton's method stays on conduction, stable or not.</summary>
    public static StabilityMode LeadingMode(ConvectionModel model, CancellationToken cancellationToken) =>
        model
            .SolveSteady(new SteadyOptions { UsesNewtonAlone = true }, progress: null, cancellationToken)
            .LeadingModes(count: 1, cancellationToken)[0];
}
