using System.Runtime.Intrinsics;

namespace StreamFunction;

/// <summary>A viscosity at a group of points, for their strain rates.</summary>
internal delegate QuadDual GroupLaw(PointGroup points, in QuadDual strainRate);

/// <summary>
/// The viscosity μ of a Stokes problem. A number converts to a constant one. Immutable; its functions are called from
/// several threads, and on a facet just inside each cell, so a jump along cell edges needs no care.
/// </summary>
public sealed class Viscosity
{
    // Keeps laws such as σ / ε finite at rest, and lies far below any strain rate in SI units.
    internal const double SmallestStrainRate = 1e-30;

    private readonly Func<MeshPoint, Dual, Dual> law;

    private Viscosity(Func<MeshPoint, Dual, Dual> law, bool dependsOnStrainRate, Averaging? averaging)
    {
        this.law = law;
        DependsOnStrainRate = dependsOnStrainRate;
        Averaging = averaging;
    }

    internal bool DependsOnStrainRate { get; }

    /// <summary>
    /// If it is given, the law sets it when it first reads the strain rate that it is handed. Until then, that rate need
    /// not be found, and the law's samples hold for any flow.
    /// </summary>
    internal StrongBox<bool>? RateIsRead { get; private init; }

    internal bool HasReadStrainRate => RateIsRead?.Value ?? DependsOnStrainRate;

    internal Averaging? Averaging { get; }

    internal Func<MeshPoint, Tensor2D>? Memory { get; private init; }

    internal Func<MeshPoint, Layers>? Layers { get; private init; }

    /// <summary>Whether its law has been called, and so has had the chance to read what it depends on.</summary>
    internal bool HasBeenSampled { get; set; }

    /// <summary>The same law for several points at once, if it has such a form.</summary>
    internal GroupLaw? InGroups { get; private init; }

    private bool IsConstant { get; init; }

    /// <summary>A constant viscosity.</summary>
    public static implicit operator Viscosity(double value) => Constant(Require.Positive(value, "viscosity"));

    /// <summary>A viscosity that varies from point to point. <see cref="MeshPoint.IsIn"/> sets it by region.</summary>
    public static Viscosity Of(Func<MeshPoint, double> viscosity)
    {
        ArgumentNullException.ThrowIfNull(viscosity);
        return new Viscosity((point, _) => viscosity(point), dependsOnStrainRate: false, null);
    }

    /// <summary>A viscosity that depends on the strain rate too, which makes the problem nonlinear.</summary>
    /// <param name="viscosity">
    /// Takes the point and sqrt(ε:ε), with no factor 1/2, which is never less than 1e-30.
    /// </param>
    public static Viscosity Of(Func<MeshPoint, Dual, Dual> viscosity)
    {
        ArgumentNullException.ThrowIfNull(viscosity);
        return new Viscosity(viscosity, dependsOnStrainRate: true, null);
    }

    /// <summary>This viscosity replaced by its mean over each cell. Use it when a jump runs through cells.</summary>
    public Viscosity AveragedOverCells(Averaging averaging = StreamFunction.Averaging.Harmonic) =>
        Enum.IsDefined(averaging)
            ? new Viscosity(law, DependsOnStrainRate, averaging)
            {
                Memory = Memory,
                Layers = Layers,
                RateIsRead = RateIsRead,
                InGroups = InGroups,
            }
            : throw new ArgumentOutOfRangeException(nameof(averaging));

    /// <summary>
    /// This viscosity for a material that remembers a stress, as in a time step of elasticity. The deviatoric stress
    /// becomes 2μ (ε + E), and μ sees ε + E as its strain rate.
    /// </summary>
    /// <param name="strainRate">The symmetric E in the plane. Its part across the plane cancels its trace.</param>
    public Viscosity WithMemory(Func<MeshPoint, Tensor2D> strainRate) =>
        new(law, DependsOnStrainRate, Averaging)
        {
            Memory = Layers is null
                ? strainRate ?? throw new ArgumentNullException(nameof(strainRate))
                : throw LayersWithMemory(),
        };

    /// <summary>
    /// A finely layered medium, which has this viscosity for stretching along its layers, and another for shear on them.
    /// </summary>
    /// <param name="director">The normal of the layers. Its length and its sign do not matter, but it must not be zero.</param>
    /// <param name="shearRatio">The viscosity for shear on the layers over this one. It is positive, and 1 is isotropic.</param>
    public Viscosity Layered(Func<MeshPoint, Vector2D> director, Func<MeshPoint, double> shearRatio)
    {
        ArgumentNullException.ThrowIfNull(director);
        ArgumentNullException.ThrowIfNull(shearRatio);
        if (Memory is not null)
            throw LayersWithMemory();

        return new Viscosity(law, DependsOnStrainRate, Averaging)
        {
            Layers = point => StreamFunction.Layers.Of(director(point), shearRatio(point), point),
            RateIsRead = RateIsRead,
            InGroups = InGroups,
        };
    }

    private static NotSupportedException LayersWithMemory() => new("A layered viscosity cannot have a memory.");

    /// <summary>The deviatoric stress for a value of this viscosity and a strain rate, with any layers.</summary>
    internal Deviator Stress(MeshPoint point, double value, Deviator strainRate) =>
        StressLaw.Viscous(value, Layers?.Invoke(point).Apply(strainRate) ?? strainRate);

    /// <summary>The share of an isotropic fluid's dissipation that the layers leave, which is 1 without any.</summary>
    internal double ShareOfDissipation(MeshPoint point, VectorField velocity)
    {
        if (Layers is null)
            return 1;

        Deviator strainRate = velocity.Deviator(point);
        return strainRate.Norm is var norm and > StressLaw.SmallestNorm
            ? Layers(point).Apply(strainRate).Contract(strainRate) / (norm * norm)
            : 1;
    }

    /// <summary>A law that tells when it reads the strain rate.</summary>
    internal static Viscosity Watched(Func<MeshPoint, Dual, Dual> law, GroupLaw inGroups, StrongBox<bool> rateIsRead) =>
        new(law, dependsOnStrainRate: true, null) { RateIsRead = rateIsRead, InGroups = inGroups };

    private static Viscosity Constant(double value) =>
        new((_, _) => value, dependsOnStrainRate: false, null) { IsConstant = true };

    /// <summary>
    /// The same law, for which no earlier samples pass. Its function may read a variable that has changed.
    /// </summary>
    internal Viscosity Afresh() => IsConstant ? this : (Viscosity)MemberwiseClone();

    /// <summary>The deviator of ε + E.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    internal Deviator StrainRate(MeshPoint point, VectorField velocity) =>
        velocity.Deviator(point) + Deviator.Completing(Memory?.Invoke(point) ?? default);

    /// <summary>Its norm, as the law sees it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double StrainRateNorm(MeshPoint point, VectorField velocity) =>
        double.MaxNative(
            Memory is null ? velocity.DeviatorNorm(point) : StrainRate(point, velocity).Norm,
            SmallestStrainRate
        );

    /// <summary>The value before any averaging, with its derivative by the logarithm of the strain rate.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Dual At(MeshPoint point, VectorField velocity)
    {
        var mayIgnoreRate = !HasReadStrainRate;
        var viscosity = mayIgnoreRate ? law(point, new Dual(SmallestStrainRate, SmallestStrainRate)) : default;
        if (HasReadStrainRate)
        {
            var rate = StrainRateNorm(point, velocity);
            viscosity = law(point, new Dual(rate, rate));
        }

        RequireValid(viscosity.Value, point);
        return viscosity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double RequireValid(double value, MeshPoint point) =>
        value is > 0 and < double.PositiveInfinity ? value : throw new InvalidViscosityException(value, point);

    /// <summary>The same at a group of points, unchecked, for a law that has that form.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal QuadDual At(PointGroup points, VectorField velocity)
    {
        var least = Vector256.Create(SmallestStrainRate);
        var viscosity = HasReadStrainRate ? default : InGroups!(points, new QuadDual(least, least));
        if (!HasReadStrainRate)
            return viscosity;

        var rates = Vector256.MaxNative(points.DeviatorNorm(velocity), least);
        return InGroups!(points, new QuadDual(rates, rates));
    }
}
