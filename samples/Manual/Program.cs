// The code of the pages under docs/. It writes to output/. With the argument "petsc", it runs the example for clusters.
using Manual;

if (args is ["petsc"])
{
    Clusters.Run();
    return;
}

Tutorial.Run();
Convection.Run();
Figures.Run();
Boundaries.Run();
Coupling.Run();
Forms.Run();
Blocks.Run();
Materials.Run();
Lithosphere.Run();
Faults.Run();
Derivatives.Run();
Adaptation.Run();
Steps.Run();
Extending.Run();
Masses.Run();
