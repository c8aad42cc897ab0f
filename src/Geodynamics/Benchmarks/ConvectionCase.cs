namespace Geodynamics.Benchmarks;

/// <summary>
/// A benchmark of thermal convection, with the values that have been published for it. <c>with</c> makes a changed
/// copy.
/// </summary>
public sealed record ConvectionCase
{
    private const double InnerRadius = 1.22;
    private const string Blankenbach = "Blankenbach et al. (1989)";
    private const string Tosi = "Tosi et al. (2015)";
    private const string Aspect = "ASPECT's davies_et_al benchmark, 1536 × 128 cells";

    private ConvectionCase(string name, string source, double rayleigh)
    {
        Name = name;
        Source = source;
        Rayleigh = rayleigh;
    }

    /// <summary>The steady cases BB1a to BB2b, T1 to T4 and A1.1 to A2.3, and the periodic T5a.</summary>
    public static IReadOnlyList<ConvectionCase> All { get; } =
    [
        new("BB1a", Blankenbach, 1e4)
        {
            Nusselt = new PublishedValue(4.884409),
            RootMeanSquareVelocity = new PublishedValue(42.864947),
        },
        new("BB1b", Blankenbach, 1e5)
        {
            Nusselt = new PublishedValue(10.534095),
            RootMeanSquareVelocity = new PublishedValue(193.21454),
        },
        new("BB1c", Blankenbach, 1e6)
        {
            Nusselt = new PublishedValue(21.972465),
            RootMeanSquareVelocity = new PublishedValue(833.98977),
        },
        new("BB2a", Blankenbach, 1e4)
        {
            ThermalContrast = 1e3,
            Nusselt = new PublishedValue(10.0660),
            RootMeanSquareVelocity = new PublishedValue(480.4334),
        },
        new("BB2b", Blankenbach, 1e4)
        {
            ThermalContrast = 16384,
            DepthContrast = 64,
            Width = 2.5,
            Nusselt = new PublishedValue(6.9299),
            RootMeanSquareVelocity = new PublishedValue(171.755),
        },
        new("T1", Tosi, 100)
        {
            ThermalContrast = 1e5,
            Nusselt = new PublishedValue(3.4091, 3.4305),
            RootMeanSquareVelocity = new PublishedValue(248.9252, 252.0906),
        },
        // The single values of T2 and T4 are those that Sime et al. (2023) select.
        new("T2", Tosi, 100)
        {
            ThermalContrast = 1e5,
            YieldStress = 1,
            Nusselt = new PublishedValue(8.5217, 8.7475, 8.559459),
            RootMeanSquareVelocity = new PublishedValue(140.1871, 143.8518, 140.775535),
        },
        new("T3", Tosi, 100)
        {
            ThermalContrast = 1e5,
            DepthContrast = 10,
            Nusselt = new PublishedValue(3.0253, 3.0918),
            RootMeanSquareVelocity = new PublishedValue(99.8701, 100.9467),
        },
        new("T4", Tosi, 100)
        {
            ThermalContrast = 1e5,
            DepthContrast = 10,
            YieldStress = 1,
            Nusselt = new PublishedValue(6.5572, 6.6822, 6.615419),
            RootMeanSquareVelocity = new PublishedValue(78.6652, 79.6202, 79.088809),
        },
        new("T5a", Tosi, 100)
        {
            ThermalContrast = 1e5,
            DepthContrast = 10,
            YieldStress = 4,
        },
        new("A1.1", Aspect, 1e4)
        {
            IsAnnulus = true,
            HasNoSlip = true,
            Nusselt = new PublishedValue(2.464),
            RootMeanSquareVelocity = new PublishedValue(19.053),
        },
        new("A2.1", Aspect, 1e4)
        {
            IsAnnulus = true,
            Nusselt = new PublishedValue(4.7000),
            RootMeanSquareVelocity = new PublishedValue(46.244),
        },
        new("A2.2", Aspect, 1e5)
        {
            IsAnnulus = true,
            Nusselt = new PublishedValue(9.548),
            RootMeanSquareVelocity = new PublishedValue(193.371),
        },
        new("A2.3", Aspect, 1e3)
        {
            IsAnnulus = true,
            ThermalContrast = 1e3,
            Nusselt = new PublishedValue(5.102),
            RootMeanSquareVelocity = new PublishedValue(79.632),
        },
    ];

    /// <summary>The short name.</summary>
    public string Name { get; }

    /// <summary>Where the values were published.</summary>
    public string Source { get; }

    /// <summary>The Rayleigh number, for the viscosity at the cold surface.</summary>
    public double Rayleigh { get; init; }

    /// <summary>The factor by which the viscosity falls from T = 0 to T = 1.</summary>
    public double ThermalContrast { get; init; } = 1;

    /// <summary>The factor by which the viscosity rises from the top to the bottom.</summary>
    public double DepthContrast { get; init; } = 1;

    /// <summary>The yield stress of <see cref="Rheologies.Tosi"/>, or 0 for none.</summary>
    public double YieldStress { get; init; }

    /// <summary>The published Nusselt number at the top, or null if the case has no steady state.</summary>
    public PublishedValue? Nusselt { get; private init; }

    /// <summary>The published u_rms, or null if the case has no steady state.</summary>
    public PublishedValue? RootMeanSquareVelocity { get; private init; }

    private double Width { get; init; } = 1;

    private bool IsAnnulus { get; init; }

    private bool HasNoSlip { get; init; }

    /// <summary>The case with a name, in any letter case.</summary>
    /// <exception cref="ArgumentException">The name is unknown; the message lists the known ones.</exception>
    public static ConvectionCase Named(string name) =>
        All.FirstOrDefault(known => known.Name.Equals(name, StringComparison.OrdinalIgnoreCase))
        ?? throw new ArgumentException(
            $"There is no case '{name}'. The known ones are {string.Join(", ", All.Select(known => known.Name))}."
        );

    /// <summary>The model, with the default method.</summary>
    /// <param name="cells">
    /// The number of squares from the bottom to the top. A wide box has more along it, and an annulus eight times as
    /// many around.
    /// </param>
    /// <param name="grading">As for <see cref="Mesh.UnitSquare"/>.</param>
    public ConvectionModel CreateModel(int cells, double grading = 0)
    {
        var mesh = IsAnnulus
            ? Mesh.Annulus(InnerRadius, InnerRadius + 1, cells, (int)Math.Min(8L * cells, int.MaxValue), grading)
            : Mesh.Rectangle((0, 0), (Width, 1), (int)Math.Ceiling(Width * cells), cells, grading);
        return new ConvectionModel(mesh)
        {
            Rayleigh = Rayleigh,
            Boundaries = [HasNoSlip ? BoundaryCondition.NoSlip() : BoundaryCondition.FreeSlip()],
            Viscosity =
                YieldStress != 0 ? Rheologies.Tosi(ThermalContrast, DepthContrast, YieldStress)
                : ThermalContrast != 1 || DepthContrast != 1 ? Rheologies.Exponential(ThermalContrast, DepthContrast)
                : null,
        };
    }
}
