#pragma once

#include <new>
#include <string>

#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "common/image/refusals.hpp"

namespace homcert::image {

// Runs `work`, and puts the file's name before the message of any failure.
template <class Work>
auto naming(const std::string& name, Work work) {
  try {
    return work();
  } catch (const SelectionError& error) {
    throw SelectionError(about(printable(name), error.message));
  } catch (const NowRefused& error) {
    throw NowRefused(about(printable(name), error.message), error.correction, error.version);
  } catch (const InputError& error) {
    throw Fault(about(printable(name), message_of(error)));
  } catch (const LimitError& error) {
    throw LimitFault(about(printable(name), message_of(error)));
  } catch (const std::bad_alloc&) {
    throw LimitFault(about(printable(name), lack_of_memory()));
  }
}

}  // namespace homcert::image
