using System.Diagnostics.CodeAnalysis;

// The kernels have large frames, and clearing those would take as long as their work. No stackalloc counts on zeros.
[module: SkipLocalsInit]

namespace Geodynamics;

internal static class Module
{
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "It only queues work, on which nothing depends.")]
    internal static void CompileKernels() =>
        EarlyCompilation.Add(typeof(TransportForm), typeof(Advection), typeof(Buoyancy));
}
