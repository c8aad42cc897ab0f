using System.Text.Json.Nodes;

namespace Timings;

/// <summary>Error against work for four unlike runs in time, and what a bounded temperature gains and costs.</summary>
internal static class StepStudy
{
    private static readonly double[] Accuracies = [1e-3, 1e-4, 1e-5, 1e-6, 1e-7];

    /// <summary>For each accuracy, the steps, the corrections and the relative error at the end.</summary>
    public static JsonObject Accuracy() =>
        new()
        {
            ["convection"] = Convection(),
            ["surface"] = Surface(),
            ["maxwell"] = Maxwell(),
            ["reaction"] = Reaction(),
        };

    /// <summary>A sharp front that a roll winds up, against the same run on cells of a quarter the size.</summary>
    public static JsonObject Bounds()
    {
        var plain = Front(cells: 16);
        var reference = End(Front(cells: 64) with { StreamlineStabilisation = true }).Temperature;
        return new()
        {
            ["plain"] = Measure(plain),
            ["upwinding"] = Measure(plain with { StreamlineStabilisation = true }),
            ["bounded"] = Measure(plain with { BoundedTemperature = true }),
            ["both"] = Measure(plain with { StreamlineStabilisation = true, BoundedTemperature = true }),
        };

        static ConvectionState End(ConvectionModel model) =>
            model.Evolve(model.InitialState(), new TimeStepping { EndTime = 3e-5 }).Last();

        JsonObject Measure(ConvectionModel model)
        {
            var end = End(model);
            return new()
            {
                ["steps"] = end.Step,
                ["seconds"] = Clock.Median(3, () => End(model)),
                ["overshoot"] = end.Overshoot,
                ["mean_error"] = end.Integrate(point =>
                    Math.Abs(end.Temperature.Value(point) - reference.Value(point.Position))
                ),
                ["heat_lost"] = model.InitialState().MeanTemperature - end.MeanTemperature,
            };
        }
    }

    private static ConvectionModel Front(int cells) =>
        new(Mesh.UnitSquare(cells))
        {
            Rayleigh = 0,
            Boundaries =
            [
                BoundaryCondition.Sliding("top", at => (1e5 * double.SinPi(at.X), 0)),
                BoundaryCondition.FreeSlip(),
            ],
            ThermalBoundaries = [],
            InitialTemperature = at => (1 + Math.Tanh((0.8 - at.Y) / 0.03)) / 2,
        };

    /// <summary>The largest error of the temperature after a first overturn, against far shorter steps.</summary>
    private static JsonArray Convection()
    {
        var model = new ConvectionModel(Mesh.UnitSquare(8)) { Rayleigh = 1e4 };
        var exact = model
            .Evolve(model.InitialState(), new TimeStepping { EndTime = 0.04, Accuracy = 1e-10 })
            .Last()
            .Temperature;
        return Study(model, endTime: 0.04, state => Largest(state.Temperature.TransferTo(exact.Space) - exact));

        static double Largest(Field field) => Math.Max(field.Maximum, -field.Minimum);
    }

    /// <summary>The height of a wave that relaxes, against far shorter steps.</summary>
    private static JsonArray Surface()
    {
        var mesh = Mesh.Rectangle((0, -1), (1, 0), 8, 8)
            .Map(at => (at.X, at.Y + 0.01 * (1 + at.Y) * double.CosPi(at.X)));
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            FreeSurface = new FreeSurface { Rayleigh = 1 },
        };
        var exact = model
            .Evolve(model.InitialState(), new TimeStepping { EndTime = 15, Accuracy = 1e-10 })
            .Last()
            .Surface.Heights[0];
        return Study(model, endTime: 15, state => state.Surface.Heights[0] / exact - 1);
    }

    /// <summary>The stress of a Maxwell body in slow shear, against 1 − exp(−t).</summary>
    private static JsonArray Maxwell()
    {
        const double Speed = 1e-6;
        var model = new ConvectionModel(Mesh.UnitSquare(3).WithPeriodicSides("left", "right"))
        {
            Material = new Material { Viscosity = Rheologies.Constant(1), ShearModulus = _ => 1 },
            Gravity = Gravity.Downward,
            Boundaries = [BoundaryCondition.Sliding("top", _ => (Speed, 0)), BoundaryCondition.NoSlip()],
        };
        return Study(model, endTime: 2, state =>
            state.Flow.DeviatoricStress(state.Mesh.PointAt((0.4, 0.45))).XY / (Speed * (1 - Math.Exp(-2))) - 1
        );
    }

    /// <summary>Logistic growth on tracers, against its closed form.</summary>
    private static JsonArray Reaction()
    {
        var mesh = Mesh.UnitSquare(2);
        var product = new Composition("product", _ => 0.01) { Rate = tracer => tracer.Value * (1 - tracer.Value) };
        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 0,
            ThermalBoundaries = [],
            Tracers = Tracers.InCells(mesh, 4).Carrying(product),
        };
        return Study(model, endTime: 5, state => state.Tracers!.Values(product)[0] * (1 + 99 * Math.Exp(-5)) - 1);
    }

    /// <summary>The Courant number is set aside, so that the accuracy alone chooses the steps.</summary>
    private static JsonArray Study(ConvectionModel model, double endTime, Func<ConvectionState, double> error)
    {
        return [.. Accuracies.Select(Run)];

        JsonNode Run(double accuracy)
        {
            var stepping = new TimeStepping
            {
                EndTime = endTime,
                Accuracy = accuracy,
                Courant = double.PositiveInfinity,
            };
            var states = model.Evolve(model.InitialState(), stepping).ToList();
            return new JsonArray(
                accuracy,
                states.Count,
                states.Sum(state => state.Report!.Iterations),
                Math.Abs(error(states[^1]))
            );
        }
    }
}
