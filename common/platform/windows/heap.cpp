#include "common/platform/heap.hpp"

#include "common/format/errors.hpp"
#include "common/platform/windows/calls.hpp"

void homcert::cap_memory(double mebibytes) {
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_PROCESS_MEMORY;
  limits.ProcessMemoryLimit = 1 + static_cast<size_t>(mebibytes * (1 << 20));
  HANDLE job = CreateJobObjectW(nullptr, nullptr);
  const bool is_set = SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits) != 0 &&
                      AssignProcessToJobObject(job, GetCurrentProcess()) != 0;
  // Wine takes the limit and does not keep it, so it is tried.
  void* const too_much = VirtualAlloc(nullptr, limits.ProcessMemoryLimit, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
  if (too_much != nullptr) VirtualFree(too_much, 0, MEM_RELEASE);
  if (!is_set || too_much != nullptr) throw InputError("--max-memory cannot be imposed on this system");
}
