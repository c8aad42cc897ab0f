using static StreamFunction.BoundaryCondition;

namespace Benchmarks;

/// <summary>Half a wave of topography that sinks back into a layer.</summary>
internal static class Relaxation
{
    /// <summary>An isoviscous layer of depth 1, with ρ g = μ = 1.</summary>
    public static ConvectionModel Isoviscous(int cells, double wavelength)
    {
        // A short wave stirs only a skin, to which the rows crowd.
        var crowding = 2 * Math.Log(1 + 3 / wavelength);
        var amplitude = 1e-4 * Math.Min(1, wavelength);
        var mesh = Mesh.Rectangle((0, 0), (wavelength / 2, 1), cells, cells)
            .Map(at => (at.X, 1 - double.ExpM1(crowding * (1 - at.Y)) / double.ExpM1(crowding)))
            .Map(at => (at.X, at.Y * (1 + amplitude * double.CosPi(2 * at.X / wavelength))));
        return new ConvectionModel(mesh)
        {
            Material = new Material { Viscosity = Rheologies.Constant(1), Density = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [NoSlip("bottom"), FreeSlip()],
            FreeSurface = new FreeSurface(),
        };
    }

    /// <summary>The decay time is wanted to three digits.</summary>
    public static TimeStepping Stepping { get; } = new() { Accuracy = 1e-5 };

    /// <summary>Follows a run until the relief has fallen to 1/e, and gives the time of that decay.</summary>
    public static double DecayTime(IEnumerable<ConvectionState> run)
    {
        double? first = null;
        var last = run.First(state => Relief(state) < (first ??= Relief(state)) / Math.E);
        return last.Time / Math.Log(first!.Value / Relief(last));

        static double Relief(ConvectionState state) =>
            state.Surface.Heights is var heights ? heights[0] - heights[^1] : 0;
    }
}
