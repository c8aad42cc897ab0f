namespace Geodynamics;

/// <summary>
/// Melting of the material on the tracers. After each step, a tracer melts until its degree of melting is that of its
/// pressure and temperature, less the cooling by latent heat. Nothing freezes again. Immutable; <c>with</c> makes a
/// changed copy.
/// </summary>
public sealed record Melting
{
    /// <summary>Describes melting.</summary>
    /// <param name="depletion">The composition that holds the degree of melting so far, from 0 to 1.</param>
    public Melting(Composition depletion) =>
        Depletion = depletion ?? throw new ArgumentNullException(nameof(depletion));

    /// <summary>
    /// The degree of melting at equilibrium for a pressure and a temperature, from 0 to 1. It must not fall as the
    /// temperature rises, and is called from several threads. The default is <see cref="DryPeridotite"/>.
    /// </summary>
    public Func<double, double, double> MeltFraction
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(MeltFraction));
    } = DryPeridotite;

    /// <summary>The heat that a unit of mass takes to melt, from 0, which is the default.</summary>
    public double LatentHeat
    {
        get;
        init => field = Require.That(value is >= 0 and < double.PositiveInfinity, value, "be finite and not negative");
    }

    /// <summary>
    /// The composition that holds the share of crust. With one, all melt is extracted at once to a crust on top of its
    /// column, which sinks to make room, and crust does not melt again. By default melt stays where it forms.
    /// </summary>
    public Composition? Crust { get; init; }

    /// <summary>Elements that partition into extracted melt, and that may decay. By default there are none.</summary>
    public IReadOnlyList<TraceElement> Elements
    {
        get;
        init => field = [.. value];
    } = [];

    internal Composition Depletion { get; }

    /// <summary>All that the tracers must carry for it.</summary>
    internal IEnumerable<Composition> Compositions =>
        new[] { Depletion, Crust }
            .Concat(Elements.SelectMany(element => new[] { element.Concentration, element.Daughter }))
            .OfType<Composition>();

    /// <summary>
    /// The degree of melting of dry peridotite with 15 % clinopyroxene, by Katz, Spiegelman and Langmuir (2003). It is 0
    /// beyond 8 GPa, where their fit ends.
    /// </summary>
    /// <param name="pressure">In Pa.</param>
    /// <param name="temperature">In K.</param>
    public static double DryPeridotite(double pressure, double temperature)
    {
        const double Exponent = 1.5;
        var (p, t) = (Math.Max(0, pressure / Units.GPa), temperature - 273.15);
        var solidus = 1085.7 + 132.9 * p - 5.1 * p * p;
        if (p > 8 || t <= solidus)
            return 0;

        var lherzoliteLiquidus = 1475 + 80 * p - 3.2 * p * p;
        var liquidus = 1780 + 45 * p - 2 * p * p;
        var cpxOut = 0.15 / (0.5 + 0.08 * p);
        var atCpxOut = double.Lerp(solidus, lherzoliteLiquidus, Math.Pow(cpxOut, 1 / Exponent));
        return t <= atCpxOut
            ? Math.Pow((t - solidus) / (lherzoliteLiquidus - solidus), Exponent)
            : double.Lerp(cpxOut, 1, Math.Min(1, Math.Pow((t - atCpxOut) / (liquidus - atCpxOut), Exponent)));
    }
}
