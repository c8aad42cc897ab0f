// Flow past an obstacle on a Gmsh mesh: Channel [FILE]. The mesh must name an inlet, an outlet and a disc.
using FemCore;
using Plotting;
using StreamFunction;

try
{
    var mesh = Gmsh.Read(
        args is [var path] ? path : Path.Combine(AppContext.BaseDirectory, "obstacle.msh"),
        Console.Error.WriteLine
    );
    var flow = new StokesProblem(mesh)
    {
        Boundaries =
        [
            BoundaryCondition.Velocity("inlet", at => (6 * at.Y * (1 - at.Y), 0)),
            BoundaryCondition.Traction("outlet", _ => (0, 0)),
            BoundaryCondition.NoSlip(), // All the rest.
        ],
    }.Solve();

    Console.WriteLine($"Outflow: {flow.Outflow("outlet"):F6}");
    Console.WriteLine($"Drag and lift: {flow.ForceOn("disc")}");
    Vtk.Write(
        "output/channel.vtu",
        mesh,
        OutputField.Of("velocity", flow.Velocity),
        OutputField.Of("pressure", flow.Pressure)
    );
    new FieldPicture(flow.Velocity) { Label = "speed", Streamlines = flow.StreamFunction }.Save("output/channel.png");
    return 0;
}
catch (Exception exception)
    when (exception is IOException or FormatException or ArgumentException or ArithmeticException)
{
    Console.Error.WriteLine(exception.Message);
    return 1;
}
