namespace Geodynamics.Tests;

/// <summary>A way to describe a model that must not change its answer: other units, or a mirror.</summary>
/// <param name="Metre">The number that a metre has.</param>
/// <param name="Second">That of a second.</param>
/// <param name="Pascal">That of a pascal.</param>
/// <param name="Kelvin">That of a kelvin.</param>
/// <param name="IsMirrored">Whether left and right have changed places.</param>
internal sealed record Viewpoint(
    double Metre = 1,
    double Second = 1,
    double Pascal = 1,
    double Kelvin = 1,
    bool IsMirrored = false
)
{
    public double Speed => Metre / Second;

    public double Viscosity => Pascal * Second;

    public double Density => Pascal / (Speed * Speed);

    public double Diffusivity => Metre * Speed;

    /// <summary>Powers of four scale every number and its root exactly, so that no tracer hops by rounding.</summary>
    public static Viewpoint InOtherUnits(Random random)
    {
        return new Viewpoint(Unit(-9), Unit(-22), Unit(-15), Unit(-4));

        double Unit(int least) => Math.Pow(4, random.Next(least, 3));
    }
}
