// Thermochemical convection in an annulus, with a dense layer at its base. Run it again, and it goes on from its
// checkpoint.
using FemCore;
using Geodynamics;
using Plotting;

const string CheckpointFile = "output/layer.h5";

var mesh = Mesh.Annulus(innerRadius: 1.22, outerRadius: 2.22, radialCells: 12, angularCells: 96);
var dense = new Composition("dense", at => at.Length < 1.37 ? 1 : 0)
{
    Rayleigh = 2e4,
    Projection = Projection.BoundedLinear,
};
var mantle = Rheologies.Exponential(thermalContrast: 10);
var model = new ConvectionModel(mesh)
{
    Rayleigh = 3e4,
    Viscosity = mantle.MixedWith(dense, state => 3 * mantle(state)),
    Tracers = Tracers.InCells(mesh, perCell: 36).Carrying(dense),
};

var state = File.Exists(CheckpointFile) ? Checkpoint.Read(CheckpointFile).Restore(model) : model.InitialState();
var diagnostics = new DiagnosticsSeries("output/layer.csv");
var frames = new VtkSeries("output/layer.pvd");
frames.DropAfter(state.Time);
foreach (var next in model.Evolve(state, new TimeStepping { EndTime = state.Time + 0.02 }))
{
    diagnostics.Add(state = next);
    if (state.Step % 25 != 0)
        continue;
    Console.WriteLine($"time {state.Time:F4}  Nu {state.Nusselt:F3}  dense volume {state.Mass(dense):F4}");
    frames.Add(state.Time, state.WriteVtk);
    Checkpoint.Write(CheckpointFile, state);
}

Checkpoint.Write(CheckpointFile, state);
var denseTracers = state.Tracers!.Positions.Where((_, index) => state.Tracers.Values(dense)[index] > 0.5).ToList();
new FieldPicture(state.Temperature)
{
    Title = "The dense tracers",
    Label = "temperature",
    Points = denseTracers,
}.Save("output/layer.png");
