// The lid-driven cavity. It writes output/cavity.vtu and output/cavity.png.
using FemCore;
using Plotting;
using StreamFunction;

var mesh = Mesh.UnitSquare(cells: 32, grading: 0.7);
var flow = new StokesProblem(mesh)
{
    Boundaries = [BoundaryCondition.Sliding("top", _ => (1, 0)), BoundaryCondition.NoSlip("left", "right", "bottom")],
}.Solve();

Console.WriteLine($"Main vortex: {flow.StreamFunction.Minimum:F5}");
Console.WriteLine($"Velocity at the centre: {flow.Velocity.Value((0.5, 0.5))}");

flow.WriteVtk("output/cavity.vtu");
new FieldPicture(flow.Velocity) { Label = "speed", Streamlines = flow.StreamFunction }.Save("output/cavity.png");
