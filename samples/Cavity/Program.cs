// The lid-driven cavity. It writes output/cavity.vtu and output/cavity.png.
using FemCore;
using Plotting;
using StreamFunction;

var mesh = Mesh.UnitSquare(cells: 32, grading: 0.7);
var flow = new StokesProblem(mesh)
{
    Boundaries =
    [
        BoundaryCondition.Sliding("top", _ => (1, 0)),
        BoundaryCondition.NoSlip("left", "right", "bottom"),
    ],
}.Solve();

Console.WriteLine($"Main vortex: {flow.StreamFunction.Minimum:F5}");
Console.WriteLine($"Velocity at the centre: {flow.Velocity.Value((0.5, 0.5))}");

Vtk.Write("output/cavity.vtu", mesh, OutputField.Of("velocity", flow.Velocity), OutputField.Of("pressure", flow.Pressure));
new FieldPicture(mesh, point => flow.Velocity.Value(point).Length) { Streamlines = flow.StreamFunction }.Save("output/cavity.png");
