using FemCore;
using Geodynamics;
using Plotting;
using StreamFunction;

namespace Manual;

internal static class Tutorial
{
    public static void Run()
    {
        var mesh = Mesh.UnitSquare(cells: 16, grading: 0.7);
        var flow = new StokesProblem(mesh)
        {
            Viscosity = Viscosity.Of(point => Math.Exp(5 * point.Y)),
            Force = point => (0, Math.Cos(Math.PI * point.X)),
            Boundaries = [BoundaryCondition.NoSlip("bottom"), BoundaryCondition.FreeSlip()],
        }.Solve();
        Console.WriteLine($"u = {flow.Velocity.Value((0.25, 0.5))}, P = {flow.Pressure.Value((0.25, 0.5)):F4}");

        var model = new ConvectionModel(mesh)
        {
            Rayleigh = 1e4,
            Viscosity = Rheologies.Exponential(thermalContrast: 1e3),
            Method = new Ripg { Degree = 4 },
        };
        var steady = model.SolveSteady();
        Console.WriteLine($"Nu = {steady.Nusselt:F4}, u_rms = {steady.RootMeanSquareVelocity:F2}");

        steady.WriteVtk("output/steady.vtu");
        new FieldPicture(steady.Temperature) { Streamlines = steady.Flow.StreamFunction }.Save(
            "output/temperature.png"
        );
        new FieldPicture(mesh, steady.Flow.Viscosity) { IsLogarithmic = true, ShowsMesh = true }.Save(
            "output/viscosity.svg"
        );

        var heated = model with { Heating = _ => 10 };
        var series = new List<(double, double)>();
        foreach (var state in heated.Evolve(steady, new TimeStepping { EndTime = 0.002 }))
            series.Add((state.Time, state.Nusselt));
        new LinePicture(new Curve("Nu", series)) { XLabel = "time", YLabel = "Nu" }.Save("output/nusselt.png");
    }
}
