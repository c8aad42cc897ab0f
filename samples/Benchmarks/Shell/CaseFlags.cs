using System.CommandLine;
using Geodynamics.Benchmarks;

namespace Benchmarks;

/// <summary>A published case of convection with the values that the flags replace, and its model.</summary>
internal sealed class CaseFlags
{
    private static readonly Option<double?> Rayleigh = new("--rayleigh")
    {
        Description = "Replaces the case's Rayleigh number.",
    };
    private static readonly Option<double?> ThermalContrast = new("--thermal-contrast")
    {
        Description = "Replaces its contrast of viscosity with temperature.",
    };
    private static readonly Option<double?> DepthContrast = new("--depth-contrast")
    {
        Description = "Replaces its contrast of viscosity with depth.",
    };
    private static readonly Option<double?> YieldStress = new("--yield-stress")
    {
        Description = "Replaces its yield stress; 0 is none.",
    };
    private static readonly Option<bool> InSi = new("--si")
    {
        Description = "Solves it in SI units, and converts the results back.",
    };

    public CaseFlags(Job job, ConvectionCase published)
    {
        Case = published with
        {
            Rayleigh = job.Get(Rayleigh) ?? published.Rayleigh,
            ThermalContrast = job.Get(ThermalContrast) ?? published.ThermalContrast,
            DepthContrast = job.Get(DepthContrast) ?? published.DepthContrast,
            YieldStress = job.Get(YieldStress) ?? published.YieldStress,
        };
        Scheme = job.Scheme(new Scheme(), coarse: new Scheme(Cells: 6, Grading: 0.8));
        Si = job.Get(InSi) ? new InSiUnits(Case) : null;
        var dimensionless = Case.CreateModel(Scheme.Cells, Scheme.Grading);
        Model = Si?.Convert(dimensionless) ?? dimensionless;
    }

    public static Option[] Options =>
        [.. Flags.Discretisation, Flags.Accuracy, Rayleigh, ThermalContrast, DepthContrast, YieldStress, InSi];

    public ConvectionCase Case { get; }

    public Scheme Scheme { get; }

    public InSiUnits? Si { get; }

    public ConvectionModel Model { get; }

    /// <summary>The logarithm of a factor on one of the case's values, as a parameter of a model of it.</summary>
    public ModelParameter Logarithm(ConvectionModel model, Func<ConvectionCase, double, ConvectionCase> multiply) =>
        new(0, logarithm => WithLawsOf(multiply(Case, Math.Exp(logarithm)), model)) { Scale = 1 };

    private ConvectionModel WithLawsOf(ConvectionCase changed, ConvectionModel model) =>
        Si is null
            ? model with
            {
                Rayleigh = changed.Rayleigh,
                Viscosity = changed.CreateModel(cells: 1).Viscosity,
            }
            : model with
            {
                Material = Si.MaterialOf(changed),
            };
}
