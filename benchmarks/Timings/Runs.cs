using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Timings;

/// <summary>Time steps, tracers and the steady driver.</summary>
internal static class Runs
{
    /// <summary>
    /// A million tracers in the flow of case BB1a at N = 64, at half a square a step, after they have mixed.
    /// </summary>
    public static JsonObject TracerSteps()
    {
        var velocity = ConvectionCase.Named("BB1a").CreateModel(64).SolveSteady().Flow.Velocity;
        var tracers = Tracers.OnLattice(velocity.Mesh, 1000, 1000);
        var step = 0.5 / 64 / velocity.Value((0, 0.5)).Length;
        Advect(100);
        return new() { ["steps_per_second"] = 20.0 * tracers.Count / Clock.Median(5, () => Advect(20)) };

        void Advect(int steps) =>
            tracers = Enumerable.Range(0, steps).Aggregate(tracers, (moved, _) => moved.Advect(velocity, step));
    }

    /// <summary>The process's memory after each 2,000 of 10,000 steps with tracers.</summary>
    public static JsonObject MemoryOverTime()
    {
        var model = ConvectionCase.Named("T5a").CreateModel(8, 0.5);
        model = model with
        {
            Tracers = Tracers.OnLattice(model.Mesh, 64, 64).Carrying(new Composition("height", at => at.Y)),
        };
        var sizes = model
            .Evolve(model.InitialState())
            .Take(10_000)
            .Where(state => state.Step % 2000 == 0)
            .Select(_ =>
                (
                    Heap: GC.GetTotalMemory(forceFullCollection: true) / 1000,
                    Process: Process.GetCurrentProcess().WorkingSet64 / 1_000_000
                )
            )
            .ToList();
        return new()
        {
            ["heap_kB"] = new JsonArray([.. sizes.Select(size => (JsonNode)size.Heap)]),
            ["process_MB"] = new JsonArray([.. sizes.Select(size => (JsonNode)size.Process)]),
        };
    }

    /// <summary>
    /// How often the steady driver lands, with its defaults, over Rayleigh numbers at the hot side and thermal
    /// contrasts.
    /// </summary>
    public static JsonObject SteadyGrid()
    {
        var outcomes = (
            from rayleigh in (double[])[1e3, 1e4, 1e5, 1e6, 1e7]
            from contrast in (double[])[1, 1e2, 1e4, 1e5, 1e6]
            from yields in (bool[])[false, true]
            select Outcome(rayleigh, contrast, yields)
        ).ToList();
        return new([
            .. outcomes
                .CountBy(outcome => outcome)
                .Select(count => new KeyValuePair<string, JsonNode?>(count.Key, count.Value)),
        ]);

        // The yielding cases scale Tosi's case 2 with the convective stress, and equal it at Ra = 1e7 and a contrast of
        // 1e5.
        static string Outcome(double rayleigh, double contrast, bool yields)
        {
            var law = yields
                ? Rheologies.Tosi(
                    contrast,
                    1,
                    Math.Sqrt(rayleigh * 1e7) / contrast / 100,
                    Math.Min(1e-3, 100 / contrast)
                )
                : Rheologies.Exponential(contrast);
            try
            {
                return
                    new ConvectionModel(Mesh.UnitSquare(32, 0.7)) { Rayleigh = rayleigh / contrast, Viscosity = law }
                        .SolveSteady()
                        .Nusselt > 1.0001
                    ? "convection"
                    : "conduction";
            }
            catch (ConvergenceException)
            {
                return $"none found at Ra {rayleigh:0e0}, contrast {contrast:0e0}, yielding {yields}";
            }
        }
    }
}
